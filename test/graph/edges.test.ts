import fc from 'fast-check';
import { expect, it } from 'vitest';
import { EdgeIndex } from '../../src/graph/edges.ts';
import { assumeMarkers } from '../../src/sources/target.ts';
import { evaluateMarker } from '../../src/standards/markers.ts';
import { parseRequirement, recoverRequirement } from '../../src/standards/requirements.ts';

const markers = assumeMarkers({ pythonVersion: '3.12', platform: 'linux' });
const pick = (...choices) => fc.constantFrom(...choices);
const space = pick('', '', ' ', '  ');
const clause = fc.tuple(
  pick('>=', '<', '==', '!=', '~=', '===', '='),
  space,
  pick('1', '1.0', '1. 0', '2.*', '2.1rc1.*', '1.0rc1', '1.0.dev0', '1.0+x', 'dev'),
);
const bounds = fc
  .array(
    clause.map((parts) => parts.join('')),
    { maxLength: 2 },
  )
  .chain((clauses) => pick(clauses.join(), clauses.join(''), `${clauses},`, `(${clauses}`, `(${clauses.join(', ')})`));
const comparison = pick(
  'extra == "x"',
  "extra=='Y_z'",
  'extra != "x"',
  '"x" == extra',
  'os_name == "nt"',
  'python_version >= "3"',
  '(os_name == "nt" or os_name != "a")',
  'bad',
  '',
);
const marker = fc
  .tuple(comparison, pick(' and ', ' or ', 'or '), comparison)
  .chain((parts) => pick('', `;${parts[0]}`, `; ${parts.join('')}`));
const line = fc
  .tuple(
    pick('lib', 'Lib.X', 'a-', ''),
    pick('', '', '[a]', '[A_b,a-b]', '[a, b]', '[a,]', '[a_]', '['),
    space,
    bounds,
    space,
    marker,
  )
  .map((parts) => parts.join(''));

function parseFully(text) {
  try {
    return { requirement: parseRequirement(text.trim()), isValid: true };
  } catch {
    return { requirement: recoverRequirement(text.trim()), isValid: false };
  }
}

it('the short cuts give the edges that parsing every line in full would', () => {
  const property = fc.property(line, (text) => {
    const index = new EdgeIndex({ markers, distributions: [{ name: 'app', requires: [text] }, { name: 'lib' }] });
    const { requirement, isValid } = parseFully(text);
    const applies = (extra) =>
      requirement && (!requirement.marker || evaluateMarker(requirement.marker, markers, { extra }));
    const extras = applies('') ? [undefined] : ['x', 'y-z'].filter(applies);
    const found = [...index.required('app'), ...[...index.optional('app').values()].flat()];
    expect(found.map(({ to, asks, extra, requirement }) => [extra, to, asks, requirement]).sort()).toEqual(
      extras.map((extra) => [extra, requirement.name, requirement.extras, requirement]),
    );
    if (extras[0] && requirement.name === 'lib') expect(index.mayOffer('app', new Set(['lib']))).toBe(true);
    expect(index.diagnostics).toHaveLength(isValid ? 0 : 1);
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});
