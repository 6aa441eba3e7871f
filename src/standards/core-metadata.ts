export type MetadataField = readonly [name: string, value: string];

interface FieldPatterns {
  readonly first: RegExp;
  readonly later: RegExp;
}

// As in Python's email parser, the headers end at the first line that neither starts a field nor continues one.
const END_OF_HEADERS = /\n(?![ \t]|[!-9;-~]*:)/;
const fieldPatterns = new Map<string, FieldPatterns>();

/** The fields of a METADATA or PKG-INFO file. They stay text until asked for, since most answers need only three. */
export class CoreMetadata {
  readonly #headers: string;
  readonly #readBody: () => string;

  /** `headers` is the part that `splitMetadata` gives. */
  constructor(headers: string, readBody: () => string = () => '') {
    this.#headers = headers;
    this.#readBody = readBody;
  }

  static fromFields(fields: readonly MetadataField[], body = ''): CoreMetadata {
    return new CoreMetadata('').withFields(fields, () => body);
  }

  withFields(fields: readonly MetadataField[], readBody = this.#readBody): CoreMetadata {
    const lines = fields.map(([name, value]) => `\n${name}: ${value.replace(/\r\n?|\n/g, `\n${INDENT}`)}`);
    return new CoreMetadata((this.#headers + lines.join('')).trimStart(), readBody);
  }

  /** The first value of a field, whose name may be in any case. */
  get(name: string): string | undefined {
    const { first, later } = patternsFor(name);
    if (first.test(this.#headers)) return this.#valueAt(first.lastIndex);
    return later.test(this.#headers) ? this.#valueAt(later.lastIndex) : undefined;
  }

  /** `keepsIndent` leaves a folded value as it stands in the file, as pkg_resources does. */
  all(name: string, { keepsIndent = false } = {}): string[] {
    const { first, later } = patternsFor(name);
    const values = first.test(this.#headers) ? [this.#valueAt(first.lastIndex, keepsIndent)] : [];
    while (later.test(this.#headers)) values.push(this.#valueAt(later.lastIndex, keepsIndent));
    return values;
  }

  /** The long description that follows the headers. */
  body(): string {
    return this.#readBody();
  }

  #valueAt(start: number, keepsIndent = false): string {
    const text = this.#headers;
    const lineEnd = text.indexOf('\n', start);
    let end = lineEnd;
    while (end !== -1 && (text[end + 1] === ' ' || text[end + 1] === '\t')) end = text.indexOf('\n', end + 1);
    const value = text.slice(start, end === -1 ? undefined : end);
    return end === lineEnd || keepsIndent ? value : dedent(INDENT + value);
  }
}

/** Splits a metadata file, or the start of one, into its headers and what follows them. */
export function splitMetadata(file: string): { headers: string; body: string } {
  const unmarked = file.charCodeAt(0) === 0xfeff ? file.slice(1) : file;
  const text = unmarked.includes('\r') ? unmarked.replace(/\r\n?/g, '\n') : unmarked;
  const end = text.search(END_OF_HEADERS);
  if (end === -1) return { headers: text, body: '' };
  return { headers: text.slice(0, end), body: text.slice(text[end + 1] === '\n' ? end + 2 : end + 1) };
}

/** Two patterns, since one that allows the start of the text too scans several times slower. */
function patternsFor(name: string): FieldPatterns {
  let patterns = fieldPatterns.get(name);
  if (!patterns) {
    patterns = { first: new RegExp(`${name}:[ \\t]*`, 'iy'), later: new RegExp(`\\n${name}:[ \\t]*`, 'gi') };
    fieldPatterns.set(name, patterns);
  }
  patterns.first.lastIndex = 0;
  patterns.later.lastIndex = 0;
  return patterns;
}

/** Build tools indent the later lines of a value by this much, and importlib.metadata takes it off again. */
const INDENT = ' '.repeat(8);

function dedent(text: string): string {
  const lines = text.split('\n').map((line) => (/^[ \t]*$/.test(line) ? '' : line));
  let margin = INDENT.length;
  for (const line of lines) {
    if (line) margin = Math.min(margin, line.search(/[^ ]/));
  }
  return lines.map((line) => line.slice(margin)).join('\n');
}
