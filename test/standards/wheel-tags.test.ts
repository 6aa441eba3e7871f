import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wheelTarget } from '../../src/sources/wheel-target.ts';
import { expandTag, isCompatible, parseWheelName, rankTag, sdistVersion } from '../../src/standards/wheel-tags.ts';

function target(sys_platform, platform_machine, interpreter?) {
  const markers = { implementation_name: 'cpython', python_version: '3.12', sys_platform, platform_machine };
  return wheelTarget({ markers, interpreter });
}

test('a wheel name gives its project, version, build and tag', () => {
  expect(parseWheelName('Foo.Bar-1.0+x-2b-py2.py3-none-any.whl')).toEqual({
    name: 'foo-bar',
    version: '1.0+x',
    build: '2b',
    tag: 'py2.py3-none-any',
  });
});

test.each(['a-1-py3-none.whl', 'a-1-b-py3-none-any.whl', 'a-1-py3-none-any.zip', 'a--py3-none-any.whl'])(
  '%s is no wheel',
  (name) => expect(parseWheelName(name)).toBeUndefined(),
);

test.each([
  ['foo_bar-1.0.tar.gz', '1.0'],
  ['Foo-Bar-1.0-1.zip', '1.0-1'],
  ['foo.bar-2.tar.bz2', '2'],
  ['foo-bar.tar.gz', undefined],
  ['foo-barn-1.0.tar.gz', undefined],
  ['foo_bar-1.0.egg', undefined],
])('the version of foo-bar in %s is %s', (name, version) => expect(sdistVersion(name, 'foo-bar')).toBe(version));

test('a compressed tag expands to every combination', () => {
  expect(expandTag('py2.PY3-none-a.b')).toEqual(['py2-none-a', 'py2-none-b', 'py3-none-a', 'py3-none-b']);
  expect(expandTag('py3-none')).toEqual([]);
  expect(expandTag(Array(3).fill('a.'.repeat(1000)).join('-'))).toEqual([]);
});

test.each([
  ['linux', 'x86_64', 'cp312-cp312-manylinux_2_17_x86_64.manylinux2014_x86_64', true],
  ['linux', 'x86_64', 'cp38-abi3-musllinux_1_2_x86_64', true],
  ['linux', 'x86_64', 'cp313-abi3-manylinux1_x86_64', false],
  ['linux', 'aarch64', 'cp312-cp312-manylinux2014_x86_64', false],
  ['darwin', 'arm64', 'cp312-cp312-macosx_10_9_universal2', true],
  ['darwin', 'arm64', 'cp312-cp312-macosx_11_0_x86_64', false],
  ['win32', 'AMD64', 'cp312-cp312-win_amd64', true],
  ['win32', 'x86', 'cp312-cp312-win32', true],
  ['win32', 'ARM64', 'cp312-cp312-win_amd64', false],
  ['freebsd14', 'amd64', 'py2.py3-none-any', true],
])('from the markers of %s on %s, %s is compatible: %s', (system, machine, tag, expected) => {
  expect(isCompatible([tag], target(system, machine))).toBe(expected);
});

test('a native wheel is preferred to a pure one', () => {
  const windows = target('win32', 'AMD64');
  expect(rankTag('cp312-cp312-win_amd64', windows)).toBeLessThan(rankTag('py3-none-any', windows));
});

test('an interpreter that does not run leaves the marker values', () => {
  const fallback = target('win32', 'AMD64', { executable: 'no-such-python' });
  expect(fallback.exact).toBe(false);
  expect(isCompatible(['cp312-cp312-win_amd64'], fallback)).toBe(true);
});

test('any file name is read or declined', () => {
  const piece = fc.oneof(fc.string(), fc.constantFrom('-', '.', 'a', '1', '.whl', '.tar.gz'));
  fc.assert(
    fc.property(fc.array(piece), (pieces) => {
      const name = pieces.join('');
      expect(name).toContain(parseWheelName(name)?.tag ?? '');
      expect(name).toContain(sdistVersion(name, 'a') ?? '');
    }),
    { seed: 1 },
  );
});
