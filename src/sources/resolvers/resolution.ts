import { spawnSync } from 'node:child_process';
import { describeError, PyfreezeError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { removeCredentials } from '../../standards/credentials.ts';

/** A question for pip or uv. */
export interface Resolution {
  /** Each is one line, and none starts with a dash. */
  readonly requirements: readonly string[];
  /** Absolute paths. */
  readonly files: readonly string[];
  /** The interpreter to resolve for. */
  readonly executable: string;
  /** An empty folder, removed afterwards. */
  readonly workFolder: string;
}

export const RESOLUTION_LABEL = 'the resolution';

const QUOTED_LINES = 20;

export function runResolver(program: string, args: readonly string[], input = '') {
  const run = spawnSync(program, args, { input, encoding: 'utf8', maxBuffer: LIMITS.jsonBytes, windowsHide: true });
  // A resolver that gives up early may not have read its input, and its own words then tell more.
  if (run.error && run.status === null) {
    throw new PyfreezeError('tool-failed', `cannot run ${program}: ${describeError(run.error)}`);
  }
  return run;
}

/** The resolver's last words say best what went wrong. */
export function resolverFailure(tool: string, output: string): PyfreezeError {
  const lines = removeCredentials(output)
    .split(/\r?\n/)
    .map((line) => line.trim().replace(/^(?:error|cause): /i, ''))
    .filter((line) => line && !/^(?:WARNING|DEPRECATION|warning):|^\[notice\]/.test(line));
  const cause =
    lines
      .slice(-QUOTED_LINES)
      .join('; ')
      .replace(/[.:];/g, (end) => end.charAt(0)) || 'it gave no reason';
  return new PyfreezeError('tool-failed', `${tool} could not resolve the requirements: ${cause}`);
}
