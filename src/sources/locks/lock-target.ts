import { PyfreezeError } from '../../errors.ts';
import type { MarkerEnvironment } from '../../standards/marker-environment.ts';
import { evaluateMarker, formatMarker, type Marker } from '../../standards/markers.ts';
import { formatSpecifiers, type Specifier, satisfies } from '../../standards/specifiers.ts';
import type { PackageSet } from '../stored/package-set.ts';
import { assumeMarkers, FALLBACK_PYTHON, type TargetOptions } from '../target.ts';

/** The targets that a lock says it was made for. */
export interface LockScope {
  readonly requiresPython?: readonly Specifier[] | undefined;
  /** One of these must hold, if there are any. */
  readonly environments?: readonly Marker[] | undefined;
}

const OTHER_PLATFORMS = ['linux', 'macos', 'windows', 'linux-aarch64', 'macos-x86_64', 'windows-arm64', 'windows-x86'];
const LAST_MINOR = 40;
const MAX_NAMED_PATCHES = 20;

/** The target to narrow a lock to. What the options leave open is filled in so that the lock fits, if it can. */
export function chooseTarget(target: TargetOptions, scope: LockScope, packages: PackageSet): MarkerEnvironment {
  const { requiresPython = [], environments = [] } = scope;
  const wanted = [formatSpecifiers(requiresPython), environments.map(formatMarker).join(' or ')].filter(Boolean);
  const usual = assumeMarkers(target);
  const versions = candidateVersions(target.pythonVersion, wanted.join(' ')).filter((version) =>
    satisfies(version, requiresPython),
  );
  for (const platform of target.platform ? [target.platform] : [undefined, ...OTHER_PLATFORMS]) {
    for (const pythonVersion of versions) {
      const markers = assumeMarkers({ pythonVersion, platform });
      if (environments.length === 0 || environments.some((marker) => evaluateMarker(marker, markers))) return markers;
    }
  }
  const problem = `it was not made for ${describeTarget(usual)} but for Python ${wanted.join(', ')}`;
  packages.warn('assumed-target', `${problem}, so the result may be wrong; set --python-version and --platform`);
  return usual;
}

/** Says so where a target that the user did not choose has decided what is shown. */
export function noteNarrowing(
  leftOut: number,
  markers: MarkerEnvironment,
  target: TargetOptions,
  packages: PackageSet,
) {
  if (leftOut === 0 || target.pythonVersion || target.platform) return;
  const others = leftOut === 1 ? '1 entry' : `${leftOut} entries`;
  packages.warn(
    'assumed-target',
    `read for ${describeTarget(markers)}, which leaves out ${others}; choose with --python-version and --platform`,
  );
}

/** Refuses a lock whose format has had a breaking change since this reader was written. */
export function checkLockVersion(version: unknown, majors: readonly string[], label: string, format: string): void {
  const text = typeof version === 'string' || typeof version === 'number' ? String(version) : 'unknown';
  if (majors.includes(text.split('.')[0] ?? '')) return;
  throw new PyfreezeError(
    'unsupported-version',
    `${label} is a ${format} of version ${text}, and this pyfreeze reads version ${majors.join(' and ')}; upgrade pyfreeze`,
  );
}

function describeTarget(markers: MarkerEnvironment): string {
  return `Python ${markers.python_version} on ${markers.sys_platform}`;
}

/** The usual version first, then older ones, then newer. `3.12` may be any patch release that the lock names. */
function candidateVersions(given: string | undefined, scope: string): string[] {
  const usual = Number(FALLBACK_PYTHON.split('.')[1]);
  const minors = Array.from({ length: LAST_MINOR + 1 }, (_, index) => `3.${index <= usual ? usual - index : index}`);
  const named = [...scope.matchAll(/\b(\d\.\d{1,2})\.(\d{1,3})\b/g)].slice(0, MAX_NAMED_PATCHES);
  return (given ? [given] : [...minors, '2.7']).flatMap((minor) => [
    minor,
    ...named.flatMap(([version, release, patch]) =>
      release === minor ? [version, `${minor}.${Number(patch) + 1}`] : [],
    ),
  ]);
}
