import { InvalidSyntaxError } from './syntax-error.ts';

/** A place in a requirement or marker that is being parsed. */
export class Cursor {
  readonly text: string;
  position = 0;
  readonly #subject: string;

  constructor(subject: string, text: string) {
    this.#subject = subject;
    this.text = text;
  }

  atEnd(): boolean {
    return this.position === this.text.length;
  }

  /** Passes spaces and tabs, the only white space of PEP 508. */
  skipBlanks(): void {
    for (let code = this.text.charCodeAt(this.position); code === 32 || code === 9; ) {
      code = this.text.charCodeAt(++this.position);
    }
  }

  /** Passes `character` and the blanks after it, if it comes next. */
  accept(character: string): boolean {
    if (this.text[this.position] !== character) return false;
    this.position++;
    this.skipBlanks();
    return true;
  }

  /** Passes what a sticky pattern matches here and the blanks after it, and gives the match. */
  take(pattern: RegExp): string | undefined {
    const start = this.position;
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    const end = pattern.lastIndex;
    this.position = end;
    this.skipBlanks();
    return this.text.slice(start, end);
  }

  fail(reason: string, position = this.position): never {
    throw new InvalidSyntaxError(this.#subject, this.text, position, reason);
  }
}
