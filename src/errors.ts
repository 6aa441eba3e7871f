export type ErrorCode =
  | 'usage'
  | 'environment-not-found'
  | 'package-not-found'
  | 'invalid-syntax'
  | 'invalid-input'
  | 'unreadable-file'
  | 'unwritable-file'
  | 'unsupported-version'
  | 'unsupported-source'
  | 'limit-exceeded'
  | 'tool-failed'
  | 'no-index'
  | 'network'
  | 'cannot-lock';

/** A failure that the user can act on. The message names the cause and the way out. */
export class PyfreezeError extends Error {
  override readonly name: string = 'PyfreezeError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** The `ENOENT` of a failed system call. */
export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

const SYSTEM_ERRORS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EISDIR: 'it is a folder',
  ELOOP: 'its symbolic links form a loop',
  ENOENT: 'no such file or folder',
  ENOEXEC: 'it is not a program for this machine',
  ENOSPC: 'no space left on the device',
  ENOTDIR: 'a part of the path is not a folder',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
};

/** A cause in plain words, to follow "cannot read X: ". */
export function describeError(error: unknown): string {
  return SYSTEM_ERRORS[systemErrorCode(error) ?? ''] ?? (error instanceof Error ? error.message : String(error));
}
