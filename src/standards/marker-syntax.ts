import { LIMITS } from '../limits.ts';
import { Cursor } from './cursor.ts';
import { MARKER_VARIABLES } from './marker-environment.ts';
import { normalizeExtra } from './names.ts';
import type { SpecifierOperator } from './specifiers.ts';

/** An environment marker of PEP 508. */
export type Marker = MarkerComparison | MarkerJunction;

export interface MarkerComparison {
  readonly kind: 'comparison';
  readonly left: MarkerOperand;
  readonly operator: SpecifierOperator | 'in' | 'not in';
  readonly right: MarkerOperand;
}

export interface MarkerJunction {
  readonly kind: 'and' | 'or';
  readonly operands: readonly Marker[];
  /** Whether it was written in parentheses. They are printed again even where they change nothing. */
  readonly isGrouped?: boolean;
}

export interface MarkerOperand {
  readonly kind: 'variable' | 'literal';
  /** A variable's modern name, or a literal's value. An extra's or group's name is in normal form. */
  readonly text: string;
}

const VARIABLES = new Map<string, MarkerOperand>();
for (const text of [...MARKER_VARIABLES, 'extra', 'extras', 'dependency_groups']) {
  VARIABLES.set(text, { kind: 'variable', text });
}
// The spellings of PEP 345 and of old setuptools.
for (const old of [
  'os.name',
  'sys.platform',
  'platform.version',
  'platform.machine',
  'platform.python_implementation',
]) {
  VARIABLES.set(old, { kind: 'variable', text: old.replace('.', '_') });
}
VARIABLES.set('python_implementation', { kind: 'variable', text: 'platform_python_implementation' });

const WORD = /[\w.]+/y;
const STRING = /"[^"]*"|'[^']*'/y;
const OPERATOR = /===|[=!~<>]=|[<>]|in\b|not[ \t]+in\b/y;
const AND = /and\b/y;
const OR = /or\b/y;
const NEEDS_DECODING = /[\\\0\n\r]/;
const ESCAPE = /\\(?:[0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|\r\n|.?)|[\0\n\r]/gs;
const ESCAPED_LETTERS = 'abfnrtv\\\'"';
const ESCAPED_VALUES = '\x07\b\f\n\r\t\v\\\'"';

export function parseMarker(text: string): Marker {
  const cursor = new Cursor('marker', text);
  cursor.skipBlanks();
  return readMarker(cursor);
}

/** Reads a marker that runs to the end of the text. */
export function readMarker(cursor: Cursor): Marker {
  const marker = readDisjunction(cursor, 0);
  return cursor.atEnd() ? marker : cursor.fail('expected "and", "or" or the end of the marker');
}

// disjunction = conjunction ("or" conjunction)*
function readDisjunction(cursor: Cursor, depth: number): Marker {
  const first = readConjunction(cursor, depth);
  if (cursor.atEnd()) return first;
  const operands = [first];
  while (cursor.take(OR)) operands.push(readConjunction(cursor, depth));
  return operands.length === 1 ? first : { kind: 'or', operands };
}

// conjunction = atom ("and" atom)*
function readConjunction(cursor: Cursor, depth: number): Marker {
  const first = readAtom(cursor, depth);
  if (cursor.atEnd()) return first;
  const operands = [first];
  while (cursor.take(AND)) operands.push(readAtom(cursor, depth));
  return operands.length === 1 ? first : { kind: 'and', operands };
}

// atom = "(" disjunction ")" | comparison
function readAtom(cursor: Cursor, depth: number): Marker {
  if (!cursor.accept('(')) return readComparison(cursor);
  if (depth >= LIMITS.markerDepth) cursor.fail(`parentheses nest deeper than the limit of ${LIMITS.markerDepth}`);
  const inner = readDisjunction(cursor, depth + 1);
  if (!cursor.accept(')')) cursor.fail('expected "and", "or" or ")"');
  return inner.kind === 'comparison' ? inner : { ...inner, isGrouped: true };
}

// comparison = operand operator operand
function readComparison(cursor: Cursor): MarkerComparison {
  const left = readOperand(cursor);
  const spelling = cursor.take(OPERATOR) ?? cursor.fail('expected one of == != >= <= > < ~= === "in" "not in"');
  const operator = (spelling[0] === 'n' ? 'not in' : spelling) as MarkerComparison['operator'];
  const right = readOperand(cursor);
  const holdsNames = right.kind === 'variable' && /^(?:extras?|dependency_groups)$/.test(right.text);
  return {
    kind: 'comparison',
    left: holdsNames ? normalizeLiteral(left) : left,
    operator,
    right: isExtraVariable(left) ? normalizeLiteral(right) : right,
  };
}

export function isExtraVariable(operand: MarkerOperand): boolean {
  return operand.text === 'extra' && operand.kind === 'variable';
}

function normalizeLiteral(operand: MarkerOperand): MarkerOperand {
  return operand.kind === 'literal' ? { kind: 'literal', text: normalizeExtra(operand.text) } : operand;
}

// operand = variable | quoted string
function readOperand(cursor: Cursor): MarkerOperand {
  const start = cursor.position;
  const body = cursor.take(STRING)?.slice(1, -1);
  if (body === undefined) {
    return (
      VARIABLES.get(cursor.take(WORD) ?? '') ?? cursor.fail('expected a marker variable or a quoted string', start)
    );
  }
  if (!NEEDS_DECODING.test(body)) return { kind: 'literal', text: body };
  const text = body.replace(
    ESCAPE,
    (sequence) => decodeEscape(sequence) ?? cursor.fail('invalid quoted string', start),
  );
  return { kind: 'literal', text };
}

/** PEP 508 has no escapes, but packaging reads a quoted string as Python would. */
function decodeEscape(sequence: string): string | undefined {
  const letter = sequence[1];
  if (letter === undefined || letter === '\0') return undefined;
  if (letter === '\n' || letter === '\r') return '';
  if (letter >= '0' && letter <= '7') return String.fromCodePoint(Number.parseInt(sequence.slice(1), 8));
  if (sequence.length > 2) return String.fromCodePoint(Number.parseInt(sequence.slice(2), 16));
  return 'xuUN'.includes(letter) ? undefined : (ESCAPED_VALUES[ESCAPED_LETTERS.indexOf(letter)] ?? sequence);
}

/** As packaging prints it, except that a control character stays escaped, so that the marker is one line. */
export function formatMarker(marker: Marker): string {
  if (marker.kind === 'comparison') {
    return `${formatOperand(marker.left)} ${marker.operator} ${formatOperand(marker.right)}`;
  }
  const parts = marker.operands.map((operand) => {
    const needsGroup = operand.kind !== 'comparison' && (operand.isGrouped || operand.kind === 'or');
    return needsGroup ? `(${formatMarker(operand)})` : formatMarker(operand);
  });
  return parts.join(` ${marker.kind} `);
}

function formatOperand({ kind, text }: MarkerOperand): string {
  if (kind === 'variable') return text;
  const body = text.replace(/[\0-\x08\n-\x1f]/g, escapeCharacter);
  if (!body.includes('"')) return `"${body}"`;
  return `'${body.replaceAll("'", escapeCharacter)}'`;
}

function escapeCharacter(character: string): string {
  return `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`;
}
