import { machine, release, version } from 'node:os';
import { PyfreezeError } from '../errors.ts';
import type { MarkerEnvironment } from '../standards/marker-environment.ts';

/** The marker values for a source that no interpreter stands behind. */
export interface TargetOptions {
  /** `3.12` or `3.12.4`. */
  readonly pythonVersion?: string | undefined;
  /** `linux`, `macos` or `windows`, with a machine after a dash if it matters; or a wheel's platform tag. */
  readonly platform?: string | undefined;
}

/** Assumed where nothing tells the version. */
export const FALLBACK_PYTHON = '3.13';

type PlatformMarkers = Pick<MarkerEnvironment, 'os_name' | 'sys_platform' | 'platform_system' | 'platform_machine'>;

const SYSTEMS = [
  { pattern: /linux/, os_name: 'posix', sys_platform: 'linux', platform_system: 'Linux' },
  { pattern: /macos|darwin/, os_name: 'posix', sys_platform: 'darwin', platform_system: 'Darwin' },
  { pattern: /^win|windows/, os_name: 'nt', sys_platform: 'win32', platform_system: 'Windows' },
] as const;

/** Each system spells a machine its own way; the first is the default, but for macOS. */
const MACHINES = [
  { pattern: /x86.64|amd64|x64/, linux: 'x86_64', darwin: 'x86_64', win32: 'AMD64' },
  { pattern: /aarch64|arm64/, linux: 'aarch64', darwin: 'arm64', win32: 'ARM64' },
  { pattern: /i[36]86|x86/, linux: 'i686', darwin: 'i386', win32: 'x86' },
] as const;

/** CPython of the given version on the given platform, which defaults to this machine. */
export function assumeMarkers({ pythonVersion = FALLBACK_PYTHON, platform }: TargetOptions): MarkerEnvironment {
  const [, minor, rest] = /^(\d+\.\d+)(\.\d+(?:(?:a|b|rc)\d+)?\+?)?$/.exec(pythonVersion) ?? [];
  if (!minor)
    throw new PyfreezeError('usage', `"${pythonVersion}" is not a Python version; write it as 3.12 or 3.12.4`);
  const fullVersion = minor + (rest ?? '.0');
  const system = platform === undefined ? hostPlatform() : parsePlatform(platform);
  if (!system) {
    throw new PyfreezeError(
      'usage',
      `unknown platform "${platform}"; use linux, macos or windows, as in linux-aarch64`,
    );
  }
  const isHost = platform === undefined && process.platform !== 'win32';
  return {
    implementation_name: 'cpython',
    implementation_version: fullVersion.replace('+', ''),
    os_name: system.os_name,
    platform_machine: system.platform_machine,
    platform_release: isHost ? release() : '',
    platform_system: system.platform_system,
    platform_version: isHost ? version() : '',
    python_full_version: fullVersion,
    platform_python_implementation: 'CPython',
    python_version: minor,
    sys_platform: system.sys_platform,
  };
}

/** The options that would give these marker values, as far as they can. */
export function targetOf(markers: MarkerEnvironment): TargetOptions {
  const platform = `${markers.sys_platform}-${markers.platform_machine}`;
  const pythonVersion = /^\d+\.\d+(?:\.\d+)?/.exec(markers.python_full_version)?.[0];
  return { pythonVersion, platform: parsePlatform(platform) && platform };
}

export function parsePlatform(platform: string): PlatformMarkers | undefined {
  const text = platform.toLowerCase();
  const system = SYSTEMS.find(({ pattern }) => pattern.test(text));
  if (!system) return undefined;
  const { os_name, sys_platform, platform_system } = system;
  const named = MACHINES.find(({ pattern }) => pattern.test(text))?.[sys_platform];
  const rare = /ppc64le|ppc64|s390x|armv\dl|riscv64|loongarch64/.exec(text)?.[0];
  const usual = MACHINES[sys_platform === 'darwin' ? 1 : 0][sys_platform];
  return { os_name, sys_platform, platform_system, platform_machine: named ?? rare ?? usual };
}

function hostPlatform(): PlatformMarkers {
  if (process.platform === 'linux') return { ...SYSTEMS[0], platform_machine: machine() };
  const other = { os_name: 'posix', sys_platform: process.platform, platform_system: '', platform_machine: machine() };
  return parsePlatform(`${process.platform}-${process.arch}`) ?? other;
}
