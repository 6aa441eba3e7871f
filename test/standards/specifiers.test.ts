import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSpecifiers, parseSpecifiers, satisfies } from '../../src/standards/specifiers.ts';
import { specifiersText, versionText } from '../support/pep-text.ts';

test.each([
  ['2.0rc1', '>=1', true],
  ['2.0rc1', '<2', false],
  ['2.0rc1', '<2rc2', true],
  ['2.0rc1', '<2.post1', true],
  ['1.0.post1', '>1', false],
  ['1.0.post2', '>1.post1', true],
  ['1.0+cu121', '>1', false],
  ['1.0+cu121', '<=1', true],
  ['1.0+cu121', '==1.0.0', true],
  ['1.0+cu121', '==1.0+cpu', false],
  ['1', '==1.0.*', true],
  ['1!1.0', '==1.*', false],
  ['1.4.9', '~=1.4.2', true],
  ['1.5a1', '~=1.4.2', false],
  ['1.0.0', '===1.0', false],
  ['2011K', '===2011k', true],
  ['2011k', '>=2010', undefined],
  ['2011k', '>=2010,===2012', false],
  ['2011k', '', true],
])('%s against %j is %s', (version, text, verdict) => {
  expect(satisfies(version, parseSpecifiers(text))).toBe(verdict);
});

test('prints a set sorted, with each constraint once', () => {
  expect(formatSpecifiers(parseSpecifiers('>= 2.0, <3, != 2.1, >=2,'))).toBe('!=2.1,<3,>=2');
});

test.each([
  ['>=1.0.*', 'only == and != take a version that ends in .*'],
  ['==1a1.*', '.* can follow only release numbers'],
  ['>1+local', 'only == and != take a local version'],
  ['~=1', '~= needs at least two release numbers'],
  ['>dev', 'does not follow PEP 440'],
  ['=1.0', 'expected one of =='],
  ['==', 'expected one version'],
])('says what is wrong with %s', (text, reason) => {
  expect(() => parseSpecifiers(text)).toThrow(reason);
});

test('!= is the opposite of ==', () => {
  const property = fc.property(versionText, versionText, (version, bound) => {
    expect(satisfies(version, parseSpecifiers(`!=${bound}`))).toBe(!satisfies(version, parseSpecifiers(`==${bound}`)));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test('printing a set keeps its meaning', () => {
  const property = fc.property(specifiersText, versionText, (text, version) => {
    fc.pre(!/[<>~]=?[^,]*[+*]|~=/.test(text));
    const specifiers = parseSpecifiers(text);
    expect(satisfies(version, parseSpecifiers(formatSpecifiers(specifiers)))).toBe(satisfies(version, specifiers));
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});
