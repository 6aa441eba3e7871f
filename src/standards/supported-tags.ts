// The compatibility tags of PEP 425, in the order in which installers prefer them.

export type Release = readonly [major: number, minor: number];

/** What decides which wheels a build of Python can load. */
export interface BuildFacts {
  /** `sys.implementation.name` */
  readonly implementation: string;
  readonly python: Release;
  /** Its own ABIs, best first, such as `cp313t`. */
  readonly abis: readonly string[];
  readonly platforms: readonly string[];
}

const SHORT_NAMES = new Map([
  ['cpython', 'cp'],
  ['pypy', 'pp'],
  ['ironpython', 'ip'],
  ['jython', 'jy'],
]);

const MANYLINUX_ALIASES = new Map([
  [17, 'manylinux2014'],
  [12, 'manylinux2010'],
  [5, 'manylinux1'],
]);

/** The multi-architecture formats of macOS that hold each processor's code. */
const MAC_FORMATS = new Map([
  ['arm64', ['universal2']],
  ['x86_64', ['intel', 'fat64', 'fat3', 'universal2', 'universal']],
  ['i386', ['intel', 'fat3', 'fat', 'universal']],
]);

export function supportedTags({ implementation, python, abis, platforms }: BuildFacts): string[] {
  const [major, minor] = python;
  const short = SHORT_NAMES.get(implementation) ?? implementation;
  const own = `${short}${major}${minor}`;
  const [stable, ...olderStable] = short === 'cp' ? stableAbiTags(python, abis) : [];
  const generic = [`py${major}${minor}`, `py${major}`, ...countDown(minor - 1, 0).map((older) => `py${major}${older}`)];
  const native = [
    ...abis.map((abi) => `${own}-${abi}`),
    ...(stable ? [stable] : []),
    `${own}-none`,
    ...olderStable,
    ...generic.map((version) => `${version}-none`),
  ];
  const pure = [...(short === 'cp' ? [own] : []), ...(short === 'pp' ? [`pp${major}`] : []), ...generic];
  return [
    ...native.flatMap((prefix) => platforms.map((platform) => `${prefix}-${platform}`)),
    ...pure.map((version) => `${version}-none-any`),
  ];
}

/** PEP 600 for glibc, and PEP 656 for musl. */
export function linuxPlatforms(machine: string, libc: { glibc?: Release | undefined; musl?: Release | undefined }) {
  const machines = machine === 'armv8l' ? [machine, 'armv7l'] : [machine];
  const { glibc, musl } = libc;
  const oldestGlibc = machine === 'x86_64' || machine === 'i686' ? 5 : 17;
  const manylinux = countDown(glibc?.[1] ?? -1, oldestGlibc).flatMap((minor) => {
    const alias = MANYLINUX_ALIASES.get(minor);
    return [`manylinux_2_${minor}`, ...(alias ? [alias] : [])];
  });
  const musllinux = countDown(musl?.[1] ?? -1, 0).map((minor) => `musllinux_${musl?.[0]}_${minor}`);
  return [['linux'], manylinux, musllinux].flatMap((systems) =>
    machines.flatMap((each) => systems.map((system) => `${system}_${each}`)),
  );
}

export function macPlatforms(machine: string, [major, minor]: Release): string[] {
  const formats = [machine, ...(MAC_FORMATS.get(machine) ?? [])];
  // No arm64 Mac ran version 10, but a universal2 wheel is named after its Intel half.
  const formatsOfTen = major > 10 && machine !== 'x86_64' ? ['universal2'] : formats;
  return [
    ...countDown(major, 11).flatMap((release) => formats.map((format) => `macosx_${release}_0_${format}`)),
    ...countDown(major > 10 ? 16 : minor, 4).flatMap((release) =>
      formatsOfTen.map((format) => `macosx_10_${release}_${format}`),
    ),
  ];
}

/** The stable ABI came with 3.2, and a free-threaded build has one of its own. */
function stableAbiTags([major, minor]: Release, abis: readonly string[]): string[] {
  const stable = /^cp\d+t/.test(abis[0] ?? '') ? 'abi3t' : 'abi3';
  return major < 3 ? [] : countDown(minor, 2).map((older) => `cp${major}${older}-${stable}`);
}

function countDown(from: number, to: number): number[] {
  return Array.from({ length: Math.max(0, from - to + 1) }, (_, step) => from - step);
}
