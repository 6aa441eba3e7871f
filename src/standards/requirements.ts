import { Cursor } from './cursor.ts';
import { formatMarker, type Marker, parseMarker, readMarker } from './marker-syntax.ts';
import { type ExtraName, normalizeExtra, normalizeName, type PackageName } from './names.ts';
import { explainSpecifier, formatSpecifiers, parseSpecifier, type Specifier } from './specifiers.ts';
import { InvalidSyntaxError } from './syntax-error.ts';

/** A dependency specifier of PEP 508. */
export interface Requirement {
  readonly name: PackageName;
  readonly rawName: string;
  /** Each once, in the order written. */
  readonly extras: readonly ExtraName[];
  /** The extras as written, for printing. */
  readonly rawExtras?: readonly string[] | undefined;
  readonly specifiers: readonly Specifier[];
  /** As written, so with any credentials. */
  readonly url?: string | undefined;
  readonly marker?: Marker | undefined;
}

const NONE: readonly never[] = [];
const NAME = /[A-Za-z0-9](?:[\w.-]*\w)?/y;
const URL_TEXT = /\S+/y;
const CLAUSE = /(?:===\s*[^\s,;)]*|[=!~<>]+\s*[\w.!+*-]*)/y;

// requirement = name extras? ("@" url | specifiers) (";" marker)?
export function parseRequirement(text: string): Requirement {
  const cursor = new Cursor('requirement', text);
  cursor.skipBlanks();
  const rawName = cursor.take(NAME) ?? cursor.fail('expected a package name');
  const rawExtras = cursor.accept('[') ? readExtras(cursor) : undefined;
  const url = cursor.accept('@') ? (cursor.take(URL_TEXT) ?? cursor.fail('expected a URL after @')) : undefined;
  const specifiers = url !== undefined || cursor.atEnd() ? NONE : readSpecifiers(cursor);
  const marker = cursor.accept(';') ? readMarker(cursor) : undefined;
  if (!cursor.atEnd()) cursor.fail(describeExpectedEnd(url, specifiers));
  return { name: normalizeName(rawName), rawName, extras: normalizeAll(rawExtras), rawExtras, specifiers, url, marker };
}

// extras = "[" (name ("," name)*)? "]"
function readExtras(cursor: Cursor): string[] {
  const extras: string[] = [];
  if (cursor.accept(']')) return extras;
  do extras.push(cursor.take(NAME) ?? cursor.fail("expected an extra's name"));
  while (cursor.accept(','));
  return cursor.accept(']') ? extras : cursor.fail('expected "," or "]" after an extra');
}

// specifiers = clauses | "(" clauses ")"
// clauses = (clause ("," clause)* ","?)?
function readSpecifiers(cursor: Cursor): Specifier[] {
  const isEnclosed = cursor.accept('(');
  const specifiers: Specifier[] = [];
  do {
    const start = cursor.position;
    const clause = cursor.take(CLAUSE);
    if (clause === undefined) break;
    specifiers.push(parseSpecifier(clause) ?? cursor.fail(explainSpecifier(clause), start));
  } while (cursor.accept(','));
  if (isEnclosed && !cursor.accept(')')) cursor.fail('expected a version specifier such as >=1.0, or ")"');
  return specifiers;
}

function describeExpectedEnd(url: string | undefined, specifiers: readonly Specifier[]): string {
  if (url !== undefined) return 'expected the end after the URL, or a space and ";" before a marker';
  if (specifiers.length > 0) return 'expected "," between version specifiers, or ";" before a marker';
  return 'expected a version specifier such as ==1.0 after the name';
}

function normalizeAll(extras: readonly string[] | undefined): readonly ExtraName[] {
  return extras ? [...new Set(extras.map(normalizeExtra))] : NONE;
}

/**
 * What can be saved of a line that `parseRequirement` refuses, such as `pytz (>dev)`. Dropping the line would make
 * the package that it names look unneeded.
 */
export function recoverRequirement(text: string): Requirement | undefined {
  const cursor = new Cursor('requirement', text.trim());
  const rawName = cursor.take(NAME);
  if (rawName === undefined) return undefined;
  const rawExtras = cursor.take(/\[[\w\s.,-]*\]?/y)?.match(/[A-Za-z0-9](?:[\w.-]*\w)?/g) ?? undefined;
  const url = cursor.accept('@') ? cursor.take(/[^\s;]+/y) : undefined;
  const clauses = (cursor.take(/[^;]+/y) ?? '').match(/[=!~<>]+\s*[^\s,()=<>~]*/g) ?? [];
  const specifiers = url === undefined ? clauses.flatMap((clause) => parseSpecifier(clause) ?? []) : NONE;
  const marker = cursor.accept(';') ? recoverMarker(cursor.text.slice(cursor.position)) : undefined;
  return { name: normalizeName(rawName), rawName, extras: normalizeAll(rawExtras), rawExtras, specifiers, url, marker };
}

/** Of a broken marker only the extras are kept: without them an optional requirement would look mandatory. */
function recoverMarker(text: string): Marker | undefined {
  try {
    return parseMarker(text);
  } catch (error) {
    if (!(error instanceof InvalidSyntaxError)) throw error;
    const guards = [...text.matchAll(/\bextra\s*={1,3}\s*["']?([\w.-]+)|["']([\w.-]+)["']\s*==\s*extra\b/g)];
    const clauses = guards.map((guard) => `extra == "${guard[1] ?? guard[2]}"`);
    return clauses.length > 0 ? parseMarker(clauses.join(' or ')) : undefined;
  }
}

/** As packaging prints it. */
export function formatRequirement(requirement: Requirement): string {
  const { rawName, extras, rawExtras = extras, specifiers, url, marker } = requirement;
  let text = rawName;
  if (extras.length > 0) text += `[${[...new Set(rawExtras)].sort().join(',')}]`;
  text += formatSpecifiers(specifiers);
  if (url !== undefined) text += ` @ ${url}${marker ? ' ' : ''}`;
  return marker ? `${text}; ${formatMarker(marker)}` : text;
}
