import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareVersions, isPrerelease, normalizeVersion, parseVersion } from '../../src/standards/versions.ts';
import { anyText, versionText } from '../support/pep-text.ts';

const compare = (left, right) => Math.sign(compareVersions(parseVersion(left), parseVersion(right)));

test.each([
  ['1.2.3', '1.2.3'],
  [' V01.020\n', '1.20'],
  ['0!1.0-ALPHA', '1.0a0'],
  ['2!1.0preview_3-4.DEV', '2!1.0rc3.post4.dev0'],
  ['1.0+Ubuntu-007_1e5', '1.0+ubuntu.7.1e5'],
  ['1.0.dev1700000000123456789', '1.0.dev1700000000123456789'],
  ['2011k', undefined],
  ['0.23ubuntu1', undefined],
  ['1..0', undefined],
  ['', undefined],
])('the normal form of %j is %j', (text, normal) => {
  expect(normalizeVersion(text)).toBe(normal);
});

test('gives the parts of a version', () => {
  expect(parseVersion('1!2.3b4.post5.dev6+x.7')).toEqual({
    epoch: 1,
    release: [2, 3],
    pre: ['b', 4],
    post: 5,
    dev: 6,
    local: 'x.7',
  });
});

test('orders versions', () => {
  const ascending = `0.9 1.dev0 1a1.dev1 1a1 1a1.post1 1a2 1b1 1rc1 1 1+a 1+a.1 1+b 1+2 1+10 1.post0.dev0 1.post0 1.0.1
    1.10 9007199254740992 9007199254740993 1!0`.split(/\s+/);
  expect(ascending.toReversed().sort(compare)).toEqual(ascending);
  expect(compare('1.0', '1.0.0')).toBe(0);
});

test('a dev release is a pre-release, and a post-release is not', () => {
  const verdicts = ['1rc1', '1.post1.dev0', '1.post1', '1+dev'].map((text) => isPrerelease(parseVersion(text)));
  expect(verdicts).toEqual([true, true, false, false]);
});

test('the order is antisymmetric and transitive', () => {
  const property = fc.property(versionText, versionText, versionText, (a, b, c) => {
    expect(compare(a, b) + compare(b, a)).toBe(0);
    if (compare(a, b) <= 0 && compare(b, c) <= 0) expect(compare(a, c)).toBeLessThanOrEqual(0);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('any text is a legacy version, or has a normal form that is stable and means the same', () => {
  const property = fc.property(anyText(versionText), (text) => {
    const normal = normalizeVersion(text);
    if (normal === undefined) expect(parseVersion(text)).toBeUndefined();
    else expect([normalizeVersion(normal), compare(normal, text)]).toEqual([normal, 0]);
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});
