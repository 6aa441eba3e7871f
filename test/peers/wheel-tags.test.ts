import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { wheelTarget } from '../../src/sources/wheel-target.ts';
import { macPlatforms, supportedTags } from '../../src/standards/supported-tags.ts';
import { binary, findPython, peers, run, toolVenv } from '../support/python.js';

function askPackaging(expression, python = peers().python) {
  const script = `import json; from packaging import markers, tags; print(json.dumps(${expression}))`;
  return JSON.parse(run(python, ['-c', script]).stdout);
}

function probedTags(executable) {
  const markers = askPackaging('markers.default_environment()', executable);
  const target = wheelTarget({ markers, interpreter: { executable, prefix: dirname(executable), isVirtual: true } });
  expect(target.exact).toBe(true);
  return [...target.ranks.keys()];
}

test('an interpreter supports the tags that packaging finds, in the same order', () => {
  expect(probedTags(peers().python)).toEqual(askPackaging('[str(tag) for tag in tags.sys_tags()]'));
});

test('so does Python 3.6, whose ABI has flags', () => {
  const python = binary(toolVenv(['packaging==21.3', 'pyparsing==3.0.9'], '3.6'));
  const expected = askPackaging('[str(tag) for tag in tags.sys_tags()]', python);
  expect(probedTags(python).sort()).toEqual([...expected, 'cp36-none-any'].sort());
});

test('the probe runs on Python 2.7', () => {
  const markers = { python_version: '2.7', implementation_name: '', platform_python_implementation: 'CPython' };
  const target = wheelTarget({ markers, interpreter: { executable: findPython('2.7') } });
  expect([...target.ranks.keys()][0]).toMatch(/^cp27-cp27mu?-/);
  expect(target.exact).toBe(true);
});

test.each([
  ['arm64', [15, 2]],
  ['x86_64', [12, 0]],
  ['x86_64', [10, 14]],
])('the platforms of macOS on %s %j', (machine, version) => {
  expect(macPlatforms(machine, version)).toEqual(askPackaging(`list(tags.mac_platforms((${version}), "${machine}"))`));
});

test.each([
  [[3, 14], ['cp314t'], ['win_amd64']],
  [
    [3, 12],
    ['cp312d', 'cp312'],
    ['musllinux_1_2_x86_64', 'musllinux_1_1_x86_64'],
  ],
  [[2, 7], ['cp27mu'], ['linux_i686']],
])('the tags of CPython %j with %j on %j', (python, abis, platforms) => {
  const [version, abiList, platformList] = [python, abis, platforms].map((value) => JSON.stringify(value));
  const native = `tags.cpython_tags(${version}, ${abiList}, ${platformList})`;
  const generic = `tags.compatible_tags(${version}, "cp${python.join('')}", ${platformList})`;
  expect(supportedTags({ implementation: 'cpython', python, abis, platforms })).toEqual(
    askPackaging(`[str(tag) for tag in [*${native}, *${generic}]]`),
  );
});
