/** The variables of PEP 508, in the order of pip's reports. */
export const MARKER_VARIABLES = [
  'implementation_name',
  'implementation_version',
  'os_name',
  'platform_machine',
  'platform_release',
  'platform_system',
  'platform_version',
  'python_full_version',
  'platform_python_implementation',
  'python_version',
  'sys_platform',
] as const;

export type MarkerVariable = (typeof MARKER_VARIABLES)[number];

export type MarkerEnvironment = Readonly<Record<MarkerVariable, string>>;

/** The Python version's numbers alone, which is how pip tests `Requires-Python`: 3.14.0rc1 counts as 3.14.0. */
export function pythonRelease(markers: MarkerEnvironment): string {
  return /^[\d.]*\d/.exec(markers.python_full_version)?.[0] ?? '';
}
