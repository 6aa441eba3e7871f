import type { Finding } from '../analysis/check/findings.ts';
import { joinLines, plainText } from './safe-text.ts';

/** A line for each error, or pip's line for none. Warnings are not a part of the result. */
export function renderFindings(findings: readonly Finding[]): string {
  const errors = findings.filter(({ severity }) => severity === 'error');
  return joinLines(
    errors.length > 0 ? errors.map(({ message }) => plainText(message)) : ['No broken requirements found.'],
  );
}
