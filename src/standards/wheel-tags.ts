import { normalizeName, type PackageName } from './names.ts';
import { type BuildFacts, supportedTags } from './supported-tags.ts';

/** The wheels that an interpreter can install. */
export interface WheelTarget {
  /** Each supported tag and its place in the order of preference, from 0. */
  readonly ranks: ReadonlyMap<string, number>;
  /** False where it is derived from marker values, which do not tell the C library or the build flags. */
  readonly exact: boolean;
}

export interface WheelName {
  readonly name: PackageName;
  /** As written, and not checked. */
  readonly version: string;
  /** Empty where there is none. */
  readonly build: string;
  /** Compressed, as in `py2.py3-none-any`. */
  readonly tag: string;
}

/** A real wheel has a few dozen at most, and the number grows with the cube of a name's length. */
const MAX_EXPANDED_TAGS = 10_000;
const SDIST_SUFFIX = /\.(?:zip|tar|tgz|tbz|txz|tlz|tar\.(?:gz|bz2|xz|lz|lzma))$/;

export function createWheelTarget(build: BuildFacts, { exact }: { exact: boolean }): WheelTarget {
  return { ranks: new Map(supportedTags(build).map((tag, rank) => [tag, rank])), exact };
}

/** `{name}-{version}(-{build})?-{python}-{abi}-{platform}.whl` */
export function parseWheelName(filename: string): WheelName | undefined {
  if (!filename.endsWith('.whl')) return undefined;
  const parts = filename.slice(0, -'.whl'.length).split('-');
  const [name, version] = parts;
  if (!name || !version || (parts.length !== 5 && parts.length !== 6) || parts.includes('')) return undefined;
  const build = parts.length === 6 ? (parts[2] ?? '') : '';
  if (build && !/^\d/.test(build)) return undefined;
  return { name: normalizeName(name), version, build, tag: parts.slice(-3).join('-') };
}

/** The version in `{name}-{version}.tar.gz`. Old names hold dashes of their own, so the project must be known. */
export function sdistVersion(filename: string, project: PackageName): string | undefined {
  const suffix = SDIST_SUFFIX.exec(filename);
  if (!suffix) return undefined;
  const stem = filename.slice(0, suffix.index);
  // The normal form is never longer than what it is made from.
  let dash = stem.indexOf('-', project.length);
  while (dash !== -1 && dash < project.length * 2) {
    if (normalizeName(stem.slice(0, dash)) === project) return stem.slice(dash + 1) || undefined;
    dash = stem.indexOf('-', dash + 1);
  }
  return undefined;
}

/** The single tags of `py2.py3-none-any`, in lower case; none where it is malformed. */
export function expandTag(compressed: string): string[] {
  const fields = compressed.trim().toLowerCase().split('-');
  const [pythons = [], abis = [], platforms = []] = fields.map((field) => field.split('.'));
  if (fields.length !== 3 || pythons.length * abis.length * platforms.length > MAX_EXPANDED_TAGS) return [];
  return pythons.flatMap((python) => abis.flatMap((abi) => platforms.map((system) => `${python}-${abi}-${system}`)));
}

/** The rank of the best single tag in a compressed one, lower being better; undefined where none is supported. */
export function rankTag(compressed: string, target: WheelTarget): number | undefined {
  const ranks = expandTag(compressed).flatMap((tag) => target.ranks.get(tag) ?? []);
  return ranks.length === 0 ? undefined : Math.min(...ranks);
}

/** Whether a wheel with these tags, each of which may be compressed, can be installed. */
export function isCompatible(tags: readonly string[], target: WheelTarget): boolean {
  return tags.some((tag) => rankTag(tag, target) !== undefined);
}
