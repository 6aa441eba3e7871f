import { PyfreezeError } from '../errors.ts';
import { removeCredentials } from './credentials.ts';

const QUOTED_CHARACTERS = 200;

/** Text that breaks the grammar of PEP 440 or PEP 508. */
export class InvalidSyntaxError extends PyfreezeError {
  override readonly name: string = 'InvalidSyntaxError';
  /** The message without the text that it is about. */
  readonly reason: string;
  /** The offset in the parsed text at which it stops making sense. */
  readonly position: number;

  constructor(subject: string, text: string, position: number, reason: string) {
    super('invalid-syntax', `invalid ${subject} ${quoteInput(text)}: ${reason}`);
    this.reason = reason;
    this.position = position;
  }
}

/** Input as a message may show it: on one line, short, and without credentials. */
export function quoteInput(text: string): string {
  const safe = removeCredentials(text);
  return JSON.stringify(safe.length > QUOTED_CHARACTERS ? `${safe.slice(0, QUOTED_CHARACTERS)}...` : safe);
}
