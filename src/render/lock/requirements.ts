import { PyfreezeError } from '../../errors.ts';
import type { Lock, LockedPackage } from '../../lock.ts';
import { formatDirectUrl } from '../../standards/direct-url.ts';
import { joinLines } from '../safe-text.ts';

/** A requirements file for `pip install --require-hashes`. */
export function renderHashedRequirements({ packages }: Lock): string {
  const trees = packages.filter(({ source }) => source.kind === 'vcs' || source.kind === 'directory');
  if (trees.length > 0) {
    throw new PyfreezeError(
      'cannot-lock',
      `cannot lock ${trees.map(({ name }) => name).join(', ')} as requirements, since pip takes no folder or repository ` +
        'beside hashes; use --exclude or --exclude-editable, or --format pylock',
    );
  }
  return joinLines(
    packages.map((each) => [requirement(each), ...hashesOf(each).map((hash) => `--hash=${hash}`)].join(' \\\n    ')),
  );
}

/** Each as `sha256:<hex>`, sorted. */
export function hashesOf({ source }: LockedPackage): string[] {
  if (source.kind === 'vcs' || source.kind === 'directory') return [];
  const files = source.kind === 'release' ? source.files : [source];
  return [...new Set(files.map(({ hashes }) => `sha256:${hashes.sha256}`))].sort();
}

function requirement({ name, version, source }: LockedPackage): string {
  if (source.kind !== 'archive') return `${name}==${version}`;
  // A space or a line break would start an option.
  return `${name} @ ${formatDirectUrl({ ...source, hashes: {} }).replace(/[\s\x00-\x1f\x7f-\x9f]/g, encodeURIComponent)}`;
}
