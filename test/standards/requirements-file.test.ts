import fc from 'fast-check';
import { expect, test } from 'vitest';
import { PyfreezeError } from '../../src/errors.ts';
import { formatRequirement } from '../../src/standards/requirements.ts';
import { parseRequirementsFile } from '../../src/standards/requirements-file.ts';

const parse = (text, variables) => parseRequirementsFile(text, 'r.txt', variables);
const cut = (text, { start, end }) => text.slice(start, end);

test.each(['\n', '\r\n', '\r'])('gives each logical line with its place, where lines end in %j', (end) => {
  const hashed = ['b \\', '  ==2 ; os_name == "nt" \\', '\t--hash=sha256:00 --hash sha256:11 \\', '  # via a'];
  const text = ['# top \\', '', '  a==1  # why', ...hashed, '-r more.txt', '--pre', ''].join(end);
  const lines = parse(text);
  expect(lines.map((line) => [line.line, line.kind, cut(text, line.span)])).toEqual([
    [1, 'comment', '# top \\'],
    [2, 'blank', ''],
    [3, 'requirement', '  a==1  # why'],
    [4, 'requirement', hashed.join(end)],
    [8, 'include', '-r more.txt'],
    [9, 'options', '--pre'],
  ]);
  expect(cut(text, lines[2].requirementSpan)).toBe('a==1');
  expect(cut(text, lines[3].requirementSpan)).toBe(`b \\${end}  ==2 ; os_name == "nt"`);
  expect(lines[3].hashes).toEqual(['sha256:00', 'sha256:11']);
});

test.each([
  ['-rbase.txt', { path: 'base.txt', isConstraint: false }],
  ['--constraint="my pins.txt"', { path: 'my pins.txt', isConstraint: true }],
  ['--requirem sub\\base.txt', { path: 'sub\\base.txt' }],
  [
    '-i https://example.org/#x --no-index',
    { options: [{ name: 'index-url', value: 'https://example.org/#x' }, { name: 'no-index' }] },
  ],
  ['-e .[Dev,test]', { location: '.', isEditable: true, extras: ['dev', 'test'], requirement: undefined }],
  ['../lib ; os_name == "nt"', { location: '../lib', isEditable: false, marker: { kind: 'comparison' } }],
  ['C:\\src\\lib', { location: 'C:\\src\\lib' }],
  ['lib-1.0.tar.gz', { location: 'lib-1.0.tar.gz', requirement: undefined }],
  ['https://example.org/a;b.zip', { location: 'https://example.org/a;b.zip', marker: undefined }],
])('reads %s', (text, expected) => {
  expect(parse(text)).toMatchObject([expected]);
});

test.each([
  ['a;', 'a'],
  ['a==1 --global-option="--x y"', 'a==1'],
  ['a @ https://example.org/a.zip;os_name=="nt"', 'a @ https://example.org/a.zip ; os_name == "nt"'],
  ['-e git+https://example.org/r.git@v1#egg=My_Lib[x]&subdirectory=lib', 'My_Lib[x]'],
  ['--editable "a[x] @ git+https://example.org/a"', 'a[x] @ git+https://example.org/a'],
  ['wheels/my_lib-1.0%2Bcpu-py3-none-any.whl[x]', 'my-lib[x]==1.0+cpu'],
])('finds the package of %s', (text, printed) => {
  expect(formatRequirement(parse(text)[0].requirement)).toBe(printed);
});

test('expands the variables that are set', () => {
  const [line] = parse('a @ https://${HOST}/${UNSET}/${EMPTY}', { HOST: 'example.org', EMPTY: '' });
  expect(line.requirement.url).toBe('https://example.org/${UNSET}/${EMPTY}');
  expect(line.written).toBe('a @ https://${HOST}/${UNSET}/${EMPTY}');
});

test.each([
  ['a=1.0', 'invalid requirement "a=1.0": expected one of =='],
  ['a==1#note', 'invalid requirement'],
  ['a==${UNSET}', 'invalid requirement "a==${UNSET}": expected one version after == (is its variable set?)'],
  ['--frobnicate', '"--frobnicate" is not an option'],
  ['--no', '--no may be any of'],
  ['-r', '-r needs a value'],
  ['--pre=1', '--pre takes no value'],
  ['-r "a', 'the quote " is not closed'],
  ['a --hash=md5:00', '--hash takes sha256:'],
  ['b\0=\0', 'the file is not text, or mixes encodings'],
])('refuses %j with its file and line', (text, message) => {
  expect(() => parse(`ok\n${text}\n`)).toThrow(`r.txt, line 2: ${message}`);
});

test.each([
  'a @ https://me:secret@example.org/a x',
  'a @ https://example.org/?t=${TOKEN} x',
  '-i "https://me:secret@x',
])('the error for %s shows no secret', (text) => {
  expect(() => parse(text, { TOKEN: 'secret' })).toThrow(/^(?!.*secret)r\.txt, line 1/);
});

test('any text gives a typed error, or lines that leave out only line breaks', () => {
  const token = fc.constantFrom(
    ...'a ==1 -r -e --hash=sha256:0 # \\ " ; [x] @ ./ https://x ${V}'.split(' '),
    ' ',
    '\n',
    '\r\n',
  );
  const property = fc.property(fc.oneof(fc.string({ unit: token }), fc.string({ unit: 'binary' })), (text) => {
    let lines = [];
    try {
      lines = parse(text);
    } catch (error) {
      expect(error).toBeInstanceOf(PyfreezeError);
      return;
    }
    expect(
      lines
        .map((line) => cut(text, line.span))
        .join('')
        .replace(/[\r\n]/g, ''),
    ).toBe(text.replace(/[\r\n]/g, ''));
    for (const line of lines.filter((each) => each.requirementSpan)) {
      expect(cut(text, line.requirementSpan).replace(/\\+\r?\n/g, '')).toBe(line.written);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});

test('a megabyte of any one token is read without backtracking', () => {
  for (const start of ['a', './', '-e ', '-r "', 'https://x/']) {
    for (const token of [' ', '\\', '\\\n', '[', '-', '.', '${A', '#egg', 'a-', '.whl[']) {
      try {
        expect(parse(`${start}${token.repeat(2 ** 20 / token.length)}?`)).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(PyfreezeError);
      }
    }
  }
});
