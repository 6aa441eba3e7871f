import fc from 'fast-check';
import { MARKER_VARIABLES } from '../../src/standards/marker-environment.ts';

// Generators of versions, specifiers, markers and requirements. The values are few, so that equal and adjacent
// versions meet often; `damaged` then adds the near misses.

const pick = fc.constantFrom;
const concat = (...parts) => fc.tuple(...parts).map((texts) => texts.join(''));
const mostly = (usual, rare, weight = 5) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const rarely = (text, weight = 5) => mostly(pick(''), text, weight);
const list = (item, separator, maxLength) =>
  fc
    .tuple(item, fc.array(concat(separator, item), { maxLength: maxLength - 1 }))
    .map(([first, rest]) => first + rest.join(''));

const blank = mostly(pick('', ' '), pick('  ', '\t'));
const number = mostly(pick('0', '1', '1', '2'), pick('00', '01', '10', '9007199254740992', '9007199254740993'), 9);
const separator = pick('', '', '.', '-', '_');
const numbered = (...words) => concat(separator, pick(...words), rarely(separator), mostly(number, pick('')));
const release = concat(rarely(pick('v', 'V', '0!', '1!'), 15), list(number, pick('.'), 4));
const local = concat(pick('+'), list(pick('a', 'B', '1', '01', '10', '1e5', '0x1', 'cu12'), pick('.', '-', '_'), 3));

export const versionText = concat(
  release,
  rarely(numbered('a', 'b', 'rc', 'c', 'alpha', 'Beta', 'pre', 'preview'), 3),
  rarely(fc.oneof(numbered('post', 'rev', 'r', 'POST'), concat(pick('-'), number)), 3),
  rarely(numbered('dev', 'DEV'), 3),
  rarely(local),
);

const operator = pick('==', '!=', '<=', '>=', '<', '>', '~=', '===');
const clause = mostly(concat(operator, blank, versionText), concat(pick('==', '!=', '==', '>='), release, pick('.*')));

export const specifiersText = concat(list(clause, concat(blank, pick(','), blank), 3), rarely(pick(','), 12));

/** A specifier and a version that share a release, which is where the rules of PEP 440 are subtle. */
export const nearbyTexts = fc.tuple(operator, pick('1', '1.0', '1.0.0'), pick('1.0', '1.0.0')).chain(([op, a, b]) => {
  const suffix = concat(pick('', '', 'a1', 'a2', 'rc1'), pick('', '.post0', '.post1'), pick('', '.dev0', '.dev1'));
  return fc.tuple(
    concat(pick(op + b), suffix, rarely(pick('+a'))),
    concat(pick(a), suffix, rarely(pick('+a', '+b'), 2)),
  );
});

const name = list(pick('a', 'Foo', 'b2', '9', 'constructor'), pick('-', '_', '.', '__', ''), 3);
const variable = mostly(
  pick(...MARKER_VARIABLES, 'extra', 'extra', 'python_version', 'python_full_version'),
  pick('extras', 'dependency_groups', 'os.name', 'sys.platform', 'platform.machine', 'python_implementation', 'nope'),
  12,
);
const value = mostly(
  pick(
    '3',
    '3.9',
    '3.12',
    '3.12.*',
    '3.13.0',
    '3.14.0rc1',
    '2.7 3.12',
    '20',
    'linux',
    'win32',
    'posix',
    'nt',
    'Dev_Tools',
  ),
  fc.oneof(
    versionText,
    pick('', ' 3.12', '=3.12', 'v8', 'os_name', 'é', 'a;b', 'a\\\\b', '\\x41', '\\q', '\\x4', "it's"),
  ),
);
const literal = fc.tuple(pick('"', "'"), value).map(([quote, text]) => quote + text + quote);
const markerOperator = mostly(concat(blank, operator, blank), pick(' in ', ' not in ', ' not  in', 'in'), 3);
const comparison = fc.oneof(
  { arbitrary: concat(variable, markerOperator, literal), weight: 20 },
  { arbitrary: concat(literal, markerOperator, variable), weight: 6 },
  { arbitrary: concat(variable, markerOperator, variable), weight: 1 },
  { arbitrary: concat(literal, markerOperator, literal), weight: 1 },
);
const junction = (atom) => list(atom, mostly(pick(' and ', ' or '), pick('and ', '\tor'), 12), 3);
const nested = (inner) => junction(mostly(comparison, concat(pick('(', '( '), inner, pick(')', ' )')), 3));

export const markerText = mostly(comparison, nested(nested(junction(comparison))), 1);

const extras = concat(pick('['), blank, mostly(list(name, concat(blank, pick(','), blank), 3), pick('')), pick(']'));
const url = pick('https://example.org/a.zip', 'git+ssh://git@example.org/a@v1#egg=a', 'file:///a;b', 'a');

export const requirementText = concat(
  rarely(blank),
  name,
  blank,
  rarely(extras, 2),
  blank,
  fc.oneof(
    pick(''),
    specifiersText,
    concat(pick('('), blank, specifiersText, pick(')')),
    concat(pick('@'), blank, url),
  ),
  blank,
  rarely(concat(pick(';'), blank, markerText), 1),
);

/** The text with one character added, replaced or removed. */
export function damaged(text) {
  const character = pick('', '', ...' \t\n,;()[]"\'\\.*+!=<>~@-_01avé\u00a0');
  return fc.tuple(text, fc.nat(), fc.nat(1), character).map(([whole, place, removed, added]) => {
    const index = place % (whole.length + 1);
    return whole.slice(0, index) + added + whole.slice(index + removed);
  });
}

/** Valid text, near misses and noise. */
export function anyText(text) {
  return fc.oneof(text, damaged(text), damaged(damaged(text)), fc.string({ unit: 'binary' }));
}

export const LINUX = {
  implementation_name: 'cpython',
  implementation_version: '3.12.4',
  os_name: 'posix',
  platform_machine: 'x86_64',
  platform_release: '6.8.0-1014-aws',
  platform_system: 'Linux',
  platform_version: '#15 SMP',
  python_full_version: '3.12.4',
  platform_python_implementation: 'CPython',
  python_version: '3.12',
  sys_platform: 'linux',
};
