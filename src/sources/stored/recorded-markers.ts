import { asStringRecord } from '../../standards/json.ts';
import { MARKER_VARIABLES, type MarkerEnvironment } from '../../standards/marker-environment.ts';
import { assumeMarkers, type TargetOptions } from '../target.ts';
import type { PackageSet } from './package-set.ts';

/** The marker values that a report holds. The target options only stand in for any that it lacks. */
export function recordedMarkers(json: unknown, target: TargetOptions, packages: PackageSet): MarkerEnvironment {
  const recorded = asStringRecord(json);
  const markers = { ...assumeMarkers(target) };
  for (const variable of MARKER_VARIABLES) markers[variable] = recorded[variable] ?? markers[variable];

  if (recorded.python_full_version === undefined || recorded.sys_platform === undefined) {
    const assumed = `Python ${markers.python_version} on ${markers.sys_platform}`;
    if (!target.pythonVersion || !target.platform) {
      packages.warn(
        'assumed-target',
        `it lacks marker values; assuming ${assumed} (set --python-version and --platform)`,
      );
    }
  } else if (target.pythonVersion || target.platform) {
    const own = `Python ${markers.python_full_version} on ${markers.sys_platform}`;
    packages.warn('ignored-input', `it was made for ${own}, so --python-version and --platform have no effect`);
  }
  return markers;
}
