import { parse } from '@renovatebot/pep440/lib/version.js';
import { compareText } from './names.ts';

type Phase = 'a' | 'b' | 'rc';
type Numeral = number | bigint;

interface Parts<N extends Numeral = Numeral> {
  readonly epoch: N;
  readonly release: readonly N[];
  readonly pre?: readonly [Phase, N] | undefined;
  readonly post?: N | undefined;
  readonly dev?: N | undefined;
}

/** A version of PEP 440. */
export interface Version extends Parts<number> {
  /** The label after `+`, in its normal form. */
  readonly local?: string | undefined;
  /** The numbers again, where one is too long for a double, as a timestamp in nanoseconds is. */
  readonly exact?: Parts<bigint> | undefined;
}

/** What the library's `parse` returns; its own declaration describes another function's result. */
interface LibraryVersion {
  readonly epoch: number;
  readonly release: number[];
  readonly pre: [Phase, number] | null;
  readonly post: [string, number] | null;
  readonly dev: [string, number] | null;
}

const MAX_LENGTH = 4096;
const PLAIN_RELEASE = /^(?:0|[1-9]\d{0,14})(?:\.(?:0|[1-9]\d{0,14})){0,9}$/;
const PHASE_ORDER = { a: 0, b: 1, rc: 2 };

/** Whether a text is only release numbers, in normal form. Most are, and they need no parser. */
export function isPlainRelease(text: string): boolean {
  return PLAIN_RELEASE.test(text);
}

/** Undefined for a legacy version such as `2011k`. */
export function parseVersion(text: string): Version | undefined {
  if (isPlainRelease(text)) return { epoch: 0, release: text.split('.').map(Number) };
  const trimmed = text.trim();
  const parts = trimmed.length > MAX_LENGTH ? undefined : parseParts(trimmed, Number);
  if (!parts) return undefined;
  const [publicPart = '', label] = trimmed.split('+');
  // The library reads the label `1e5` as a number, so the label is ours.
  const local = label?.toLowerCase().split(/[._-]/).map(dropLeadingZeros).join('.');
  return { ...parts, local, exact: /\d{16}/.test(publicPart) ? parseExactly(publicPart) : undefined };
}

export function formatVersion(version: Version): string {
  const { epoch, release, pre, post, dev } = exactParts(version);
  return [
    epoch ? `${epoch}!` : '',
    release.join('.'),
    pre?.join('') ?? '',
    post === undefined ? '' : `.post${post}`,
    dev === undefined ? '' : `.dev${dev}`,
    version.local === undefined ? '' : `+${version.local}`,
  ].join('');
}

/** The normal form; undefined for a legacy version. */
export function normalizeVersion(text: string): string | undefined {
  if (isPlainRelease(text)) return text;
  const version = parseVersion(text);
  return version && formatVersion(version);
}

export function isPrerelease(version: Version): boolean {
  return version.pre !== undefined || version.dev !== undefined;
}

/** Negative where `left` is older, and zero where the two are the same version, as `1.0` and `1.0.0` are. */
export function compareVersions(left: Version, right: Version): number {
  return comparePublic(left, right) || compareLocal(left.local, right.local);
}

/** The order without local labels. */
export function comparePublic(left: Version, right: Version): number {
  const a = exactParts(left);
  const b = exactParts(right);
  return (
    compareReleases(left, right) ||
    comparePhases(left, right) ||
    compareNumerals(a.post ?? -1, b.post ?? -1) ||
    compareNumerals(a.dev ?? Infinity, b.dev ?? Infinity)
  );
}

/** The order of the epochs and the first `length` release numbers, padded with zeros. */
export function compareReleases(
  left: Version,
  right: Version,
  length = Math.max(left.release.length, right.release.length),
): number {
  const a = exactParts(left);
  const b = exactParts(right);
  let order = compareNumerals(a.epoch, b.epoch);
  for (let index = 0; order === 0 && index < length; index++) {
    order = compareNumerals(a.release[index] ?? 0, b.release[index] ?? 0);
  }
  return order;
}

/** The order within one release: its own dev releases, then each alpha, beta and candidate, then the final one. */
export function comparePhases(left: Version, right: Version): number {
  return (
    rankPhase(left) - rankPhase(right) ||
    compareNumerals(exactParts(left).pre?.[1] ?? 0, exactParts(right).pre?.[1] ?? 0)
  );
}

function rankPhase({ pre, post, dev }: Version): number {
  if (pre) return PHASE_ORDER[pre[0]];
  return post === undefined && dev !== undefined ? -1 : 3;
}

function compareLocal(left: string | undefined, right: string | undefined): number {
  if (left === right) return 0;
  const a = left?.split('.') ?? [];
  const b = right?.split('.') ?? [];
  for (const [index, segment] of a.entries()) {
    const other = b[index];
    if (other === undefined) break;
    if (segment !== other) return compareLocalSegments(segment, other);
  }
  return a.length - b.length;
}

/** A number is newer than any word. */
function compareLocalSegments(left: string, right: string): number {
  return countNumberDigits(left) - countNumberDigits(right) || compareText(left, right);
}

function countNumberDigits(segment: string): number {
  return /^\d+$/.test(segment) ? segment.length : 0;
}

function dropLeadingZeros(segment: string): string {
  return countNumberDigits(segment) > 0 ? String(BigInt(segment)) : segment;
}

function compareNumerals(left: Numeral, right: Numeral): number {
  if (left < right) return -1;
  return left > right ? 1 : 0;
}

function exactParts(version: Version): Parts {
  return version.exact ?? version;
}

function parseParts<N extends Numeral>(text: string, toNumeral: (parsed: number) => N): Parts<N> | undefined {
  const parsed = parse(text) as LibraryVersion | null;
  if (!parsed) return undefined;
  return {
    epoch: toNumeral(parsed.epoch),
    release: parsed.release.map(toNumeral),
    pre: parsed.pre ? [parsed.pre[0], toNumeral(parsed.pre[1])] : undefined,
    post: parsed.post ? toNumeral(parsed.post[1]) : undefined,
    dev: parsed.dev ? toNumeral(parsed.dev[1]) : undefined,
  };
}

/** The library rounds long numbers, so it is given each number's place in a table. Place 0 is an implied zero. */
function parseExactly(text: string): Parts<bigint> | undefined {
  const table = [0n];
  const places = text.replace(/\d+/g, (digits) => String(table.push(BigInt(digits)) - 1));
  return parseParts(places, (place) => table[place] ?? 0n);
}
