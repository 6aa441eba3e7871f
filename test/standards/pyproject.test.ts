import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PyfreezeError } from '../../src/errors.ts';
import { readMinimumPip, readProjectRequirements } from '../../src/standards/pyproject.ts';

test('groups that include each other are each read once, with no [project] table', () => {
  const groups = { a: ['one', { 'include-group': 'b' }], b: ['two', { 'include-group': 'A' }] };
  const { requirements } = readProjectRequirements({ 'dependency-groups': groups }, { groups: ['a'] });
  expect(requirements.map(({ name }) => name)).toEqual(['one', 'two']);
});

test('a value of any shape in any place gives a result or a typed error', () => {
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constantFrom('a', ['a[x]'], { x: ['a[x]', 'b'] }));
  const table = (...keys) => fc.oneof(value, fc.dictionary(fc.constantFrom(...keys), value));
  const document = fc.record({
    project: table('name', 'dynamic', 'dependencies', 'optional-dependencies', 'requires-python'),
    'dependency-groups': table('x'),
    tool: fc.record({ pip: table('minimum-version'), poetry: table('name') }),
  });
  const names = fc.constantFrom([], ['x']);
  const property = fc.property(document, names, names, (pyproject, extras, groups) => {
    try {
      readMinimumPip(pyproject);
      return Array.isArray(readProjectRequirements(pyproject, { extras, groups }).requirements);
    } catch (error) {
      return error instanceof PyfreezeError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
