import {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { describeError, PyfreezeError } from '../errors.ts';
import { realPath, statIfPresent } from './files.ts';

/** Replaces a file in one step, so that a failure leaves the old one whole. Its mode, and a link to it, are kept. */
export function writeFileAtomically(path: string, content: string | Uint8Array): void {
  try {
    const existing = statIfPresent(path);
    // A device or a pipe cannot be replaced, and a folder fails here with the right cause.
    if (existing && !existing.isFile()) writeFileSync(path, content);
    else replace(existing ? realPath(path) : linkTarget(path), content, existing?.mode);
  } catch (error) {
    throw new PyfreezeError('unwritable-file', `cannot write ${path}: ${describeError(error)}`, { cause: error });
  }
}

function replace(target: string, content: string | Uint8Array, mode: number | undefined): void {
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}.${Date.now()}.tmp`);
  const descriptor = openSync(temporary, 'wx');
  try {
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      writeFileSync(descriptor, content);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, target);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

function linkTarget(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? resolve(dirname(path), readlinkSync(path)) : path;
}
