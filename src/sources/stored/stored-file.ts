import type { TargetOptions } from '../target.ts';

/** What a reader needs to know besides the content. */
export interface StoredFile {
  /** The file's name in messages. */
  readonly label: string;
  /** Where its relative paths start. */
  readonly folder: string;
  /** The environment to read, in a report that holds several. */
  readonly member?: string | undefined;
  readonly target: TargetOptions;
}
