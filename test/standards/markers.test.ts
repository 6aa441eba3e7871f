import { expect, test } from 'vitest';
import { evaluateMarker, formatMarker, markerExtras, parseMarker, withoutExtra } from '../../src/standards/markers.ts';
import { LINUX } from '../support/pep-text.ts';

const holds = (text, context, environment = LINUX) => evaluateMarker(parseMarker(text), environment, context);

test.each([
  ['python_version > "3.9"', true],
  ['"3.9" > python_version', false],
  ['python_version == "3.*"', true],
  ['python_version in "3.11 3.12"', true],
  ['os.name == "posix" and python_implementation != "PyPy"', true],
  ['os_name == "posix" or os_name == "nt" and python_version < "3"', true],
  ['(os_name == "posix" or os_name == "nt") and python_version < "3"', false],
  ['os_name > "a"', false],
  ['os_name >= "posix"', true],
  ['platform_release >= "5"', false],
  ['platform_release != "5"', false],
  ['"aws" in platform_release', true],
  ['os_name == "posix" or os_name ~= "posix"', false],
  ['"dev" not in extras', false],
])('%s is %s on Linux with Python 3.12', (text, verdict) => {
  expect(holds(text)).toBe(verdict);
});

test('compares extras and groups as names', () => {
  expect(holds('extra == "Dev_Tools"', { extra: 'dev.tools' })).toBe(true);
  expect(holds('extra == "v8"', { extra: '8' })).toBe(false);
  expect(holds('"A_b" in extras and "x" not in dependency_groups', { extras: ['a.B'], dependencyGroups: [] })).toBe(
    true,
  );
});

test('accepts the version of a Python built from an untagged commit', () => {
  expect(holds('python_full_version >= "3.13"', {}, { ...LINUX, python_full_version: '3.13.5+' })).toBe(true);
});

test.each([
  ["((os.name=='a'))", 'os_name == "a"'],
  [
    "(os_name=='a' and extra=='B_c')or os_name not  in 'say \"d\"'",
    '(os_name == "a" and extra == "b-c") or os_name not in \'say "d"\'',
  ],
  ['os_name == "a\\n--index-url"', 'os_name == "a\\x0a--index-url"'],
])('prints %s', (text, printed) => {
  expect(formatMarker(parseMarker(text))).toBe(printed);
});

test('lists the extras of a marker', () => {
  expect(markerExtras(parseMarker('(extra == "A" or "b" == extra) and os_name == "c" or extra == "a"'))).toEqual([
    'a',
    'b',
  ]);
});

test.each([
  ['extra == "a"', true],
  ['extra == "b" and os_name == "nt"', false],
  ['extra == "a" or os_name == "nt"', true],
  ['(os_name == "nt" or os_name == "java") and extra == "a"', 'os_name == "nt" or os_name == "java"'],
  ['os_name == "nt" and (extra == "b" or python_version < "3")', 'os_name == "nt" and python_version < "3"'],
])('under the extra a, %s leaves %s', (text, expected) => {
  const rest = withoutExtra(parseMarker(text), 'A');
  expect(typeof rest === 'boolean' ? rest : formatMarker(rest)).toBe(expected);
});

test('limits nesting, but not length', () => {
  expect(() => parseMarker('('.repeat(100_000))).toThrow('nest deeper than the limit');
  expect(holds(Array(100_000).fill('os_name == "posix"').join(' and '))).toBe(true);
});
