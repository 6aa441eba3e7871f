import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluateMarker } from '../../src/standards/markers.ts';
import { formatRequirement, parseRequirement, recoverRequirement } from '../../src/standards/requirements.ts';
import { InvalidSyntaxError } from '../../src/standards/syntax-error.ts';
import { anyText, LINUX, requirementText } from '../support/pep-text.ts';

function attempt(text) {
  try {
    return parseRequirement(text);
  } catch (error) {
    if (error instanceof InvalidSyntaxError) return error;
    throw error;
  }
}

test('gives names in normal form beside their spelling', () => {
  expect(parseRequirement('Foo.Bar [X_y, x-y] (>= 1.0)')).toMatchObject({
    name: 'foo-bar',
    rawName: 'Foo.Bar',
    extras: ['x-y'],
    specifiers: [{ operator: '>=', version: '1.0' }],
  });
});

test.each([
  ["A.C[z,B] >=2, <3,!=2.1 ;python_version>'3'", 'A.C[B,z]!=2.1,<3,>=2; python_version > "3"'],
  ['a[]()', 'a'],
  ['a@https://example.org/a;b ; os_name=="nt"', 'a @ https://example.org/a;b ; os_name == "nt"'],
])('prints %s', (text, printed) => {
  expect(formatRequirement(parseRequirement(text))).toBe(printed);
});

test.each([
  ['', 0],
  ['a 1.0', 2],
  ['a[b c]', 4],
  ['a>=1,<2.*', 5],
  ['a (>=1', 6],
  ['a; os == "nt"', 3],
])('points at the fault in %j', (text, position) => {
  expect(attempt(text)).toMatchObject({ code: 'invalid-syntax', position });
});

test('an error shows no credential', () => {
  expect(attempt('a @ https://me:secret@example.org/a.zip junk').message).toContain(
    '"a @ https://example.org/a.zip junk"',
  );
});

test.each([
  ['dup (>=1.0.*)', 'dup'],
  ['pytz (>dev)', 'pytz'],
  ['a[x] (>=1.0.*,<3) ; os_name == "nt"', 'a[x]<3; os_name == "nt"'],
  ['a>=1.0<2', 'a<2,>=1.0'],
  ["a>=1; python_version >= 3.6 and extra == 'Test'", 'a>=1; extra == "test"'],
  ['a; nonsense', 'a'],
  ['a @ https://example.org/a.zip; extra == "x" and', 'a @ https://example.org/a.zip ; extra == "x"'],
])('recovers %s', (text, printed) => {
  expect(formatRequirement(recoverRequirement(text))).toBe(printed);
});

test('recovers nothing without a name', () => {
  expect(recoverRequirement('>=1.0')).toBeUndefined();
});

test('any text gives a requirement or a syntax error, and what is recovered can be printed and evaluated', () => {
  const property = fc.property(anyText(requirementText), (text) => {
    const parsed = attempt(text);
    const requirement = parsed instanceof Error ? recoverRequirement(text) : parsed;
    if (!requirement) return;
    expect(formatRequirement(requirement)).not.toMatch(/[\r\n]/);
    if (requirement.marker) expect(evaluateMarker(requirement.marker, LINUX)).toBeTypeOf('boolean');
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test('a megabyte of any one token is read without backtracking', () => {
  for (const start of ['a', 'a[', 'a==', 'a==1+', 'a;', 'a;"', 'a; extra', 'a @ ']) {
    for (const token of [' ', '.', '1', '1.', 'a-', '=', '"', '\\', ',', '://', 'extra ']) {
      const text = `${start}${token.repeat(2 ** 20 / token.length)}?`;
      expect((attempt(text) instanceof Error ? recoverRequirement(text) : parseRequirement(text)).name).toMatch(/^a/);
    }
  }
});
