import { PyfreezeError } from './errors.ts';

const MIB = 1024 * 1024;

/** Each limit is far above anything real, and low enough that input at the limit fits in 512 MB of memory. */
export const LIMITS = {
  metadataBytes: 16 * MIB,
  recordBytes: 64 * MIB,
  jsonBytes: 64 * MIB,
  tomlBytes: 16 * MIB,
  textBytes: 16 * MIB,
  zipBytes: 256 * MIB,
  zipMemberBytes: 64 * MIB,
  indexReplyBytes: 64 * MIB,
  markerDepth: 100,
  includeDepth: 50,
  treeLines: 250_000,
  interpreterSeconds: 15,
} as const;

export function tooLarge(what: string, limitBytes: number): PyfreezeError {
  return new PyfreezeError('limit-exceeded', `${what} is larger than the limit of ${limitBytes / MIB} MiB`);
}
