import { describeError, PyfreezeError, systemErrorCode } from '../errors.ts';

/** A reply that is neither a success nor a redirect. */
export class HttpError extends PyfreezeError {
  readonly status: number;
  /** What `Retry-After` asks for. */
  readonly waitSeconds: number | undefined;

  constructor(status: number, retryAfter: string | undefined) {
    const waitSeconds = parseRetryAfter(retryAfter);
    const wait = waitSeconds ? `, and asks to wait ${Math.ceil(waitSeconds)} s` : '';
    super('network', `it answered HTTP ${status}${STATUS_HINTS.get(status) ?? wait}`);
    this.status = status;
    this.waitSeconds = waitSeconds;
  }
}

const LOGIN_HINT = '; check the user and password, in the URL or in netrc';
const STATUS_HINTS = new Map([
  [401, LOGIN_HINT],
  [403, LOGIN_HINT],
]);

const PASSING_STATUSES = new Set([408, 429, 500, 502, 503, 504, 520, 527]);

const CAUSES = new Map([
  ['ECONNREFUSED', 'the connection was refused'],
  ['ECONNRESET', 'the connection was cut'],
  ['ENOTFOUND', 'its host name is unknown'],
  ['EAI_AGAIN', 'its host name could not be looked up'],
  ['EPROTO', 'it does not speak TLS; check whether its URL starts with http or https'],
]);

export function describeFailure(error: unknown): string {
  const code = systemErrorCode(error) ?? '';
  if (/TIMEDOUT|TIMEOUT/.test(code)) return 'it did not answer in time; --timeout allows longer';
  if (isCertificateError(code)) return `its certificate is not trusted (${code}); name its authority with --cert`;
  return CAUSES.get(code) ?? (describeError(error) || code);
}

/** Whether trying again may help. */
export function isPassing(error: unknown): boolean {
  if (error instanceof HttpError) return PASSING_STATUSES.has(error.status);
  const code = systemErrorCode(error) ?? '';
  return !(error instanceof PyfreezeError) && !isCertificateError(code) && code !== 'ENOTFOUND' && code !== 'EPROTO';
}

function isCertificateError(code: string): boolean {
  return /CERT|UNABLE_TO_VERIFY/.test(code);
}

/** The header holds a number of seconds or a date. */
function parseRetryAfter(header: string | undefined): number | undefined {
  if (!header) return undefined;
  const seconds = Number.isNaN(Number(header)) ? (Date.parse(header) - Date.now()) / 1000 : Number(header);
  return Number.isNaN(seconds) ? undefined : Math.max(0, seconds);
}
