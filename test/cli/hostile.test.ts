import { XMLValidator } from 'fast-xml-parser';
import { parse as parseToml } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { parseRequirementsFile } from '../../src/standards/requirements-file.ts';
import { lines, pyfreeze } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { site } from '../support/site.ts';

// Each piece would do harm in some format: a terminal, a requirements file, markup, DOT, Mermaid or a spreadsheet.
const TEXT = `=cmd() \x1b[31m\x07\x9b\u202e <script>alert(1)</script> "]; evil [x](javascript:1) | \\ \u2028--index-url=evil --pre`;
const URL_TEXT = `https://user:hunter2@example.org/a ${TEXT}\n--extra-index-url evil`;
const header = (name) => `Metadata-Version: 2.1\nName: ${name}\nVersion: 1.0\n`;

const folder = site(
  {
    app: {
      requested: true,
      installer: TEXT,
      headers: [
        `Summary: ${TEXT}\n ${TEXT}`,
        `License: ${TEXT.slice(0, 60)}`,
        `Project-URL: Funding ${TEXT}, https://example.org/${TEXT}`,
        'Project-URL: Donate, javascript:alert(1)',
      ],
      extras: [],
      requires: [
        'version',
        'secret @ https://user:hunter2@example.org/<script>"]',
        `marked; os_name != '${TEXT.replace('\\', '')}'`,
        `odd; extra == '<script> --pre'`,
        TEXT,
      ],
    },
    marked: [],
    odd: [],
    url: { directUrl: { url: URL_TEXT, subdirectory: TEXT, vcs_info: { vcs: '-e git', commit_id: TEXT } } },
    project: { directUrl: { url: `file:///p/${encodeURIComponent(`${TEXT}\n--pre`)}`, dir_info: { editable: true } } },
  },
  {
    files: {
      'named-1.0.dist-info/METADATA': header(TEXT),
      'version.egg-info/PKG-INFO': `Name: version\nVersion: 1 ${TEXT}\n`,
      '--pre-1.0.dist-info/METADATA': header('--pre'),
    },
  },
);
const report = `${scratch()}/report.json`;
pyfreeze(['report', '--path', folder, '-o', report]);

const ALL_FIELDS = '--fields name,version,summary,license,installer,location';
const CHECKS = {
  text: () => {},
  requirements(output) {
    const kinds = parseRequirementsFile(output, 'output').map(({ kind }) => kind);
    expect(kinds.filter((kind) => !['comment', 'requirement', 'location'].includes(kind))).toEqual([]);
    expect(lines(output).filter((line) => /(^|\s)--/.test(line.replace(/(^|\s)#.*/, '')))).toEqual([]);
  },
  json: (output) => expect(JSON.parse(output)).toBeTypeOf('object'),
  toml: (output) => expect(Object.keys(parseToml(output))).toEqual(['project']),
  script: (output) => expect(lines(output).filter((line) => !line.startsWith('# '))).toEqual([]),
  csv: (output) => expect(output).not.toMatch(/(^|,)"?=/m),
  markdown: (output) => expect(output).not.toMatch(/(?<!\\)<script|(?<!\\)\]\(javascript/),
  xml(output) {
    expect(XMLValidator.validate(output)).toBe(true);
    expect(output).not.toContain('<script>');
  },
  html: (output) => expect(output).not.toContain('<script>alert'),
  dot: (output) => expect(output.replace(/"(?:[^"\\]|\\.)*"/g, '')).not.toMatch(/evil|"/),
  mermaid: (output) => expect(output.replace(/"[^"<>\n]*"/g, '')).not.toMatch(/evil|script|"/),
};
const COMMANDS = {
  text: [
    'list -v',
    `list ${ALL_FIELDS}`,
    `list --pretty ${ALL_FIELDS}`,
    'list --no-columns',
    'tree',
    'tree --reverse',
    'tree --summary',
    'why *',
    'orphans --without *',
    'check',
    'min-pip',
    'thank --deps',
    `diff ${site({ version: [], url: [] })}`,
  ],
  requirements: ['freeze', 'freeze --explain --portable', '--min --explain', 'list --format freeze'],
  json: [
    '--min --format json',
    `list --format json ${ALL_FIELDS}`,
    'tree --format json',
    'why * --format json',
    'orphans --format json',
    'check --format json',
    'thank --format json',
    'inspect',
    'report',
    'report --format cyclonedx',
    `diff ${site({})} --format json`,
  ],
  toml: ['freeze --portable --explain --format pyproject', '--min --explain --format pyproject'],
  script: ['--min --explain --format script'],
  csv: [`list --format csv ${ALL_FIELDS}`],
  markdown: [
    `list --format markdown ${ALL_FIELDS}`,
    'thank --format markdown',
    `diff ${site({ version: [], url: [] })} --format markdown`,
  ],
  xml: ['report --format xml', 'tree --format svg'],
  html: ['tree --format html'],
  dot: ['tree --format dot'],
  mermaid: ['tree --format mermaid'],
};

describe.each([
  ['installed', ['--path', folder]],
  ['read back from a report', ['--from', report]],
])('hostile metadata, %s', (_, source) => {
  it.each(Object.entries(COMMANDS).flatMap(([kind, commands]) => commands.map((command) => [command, kind])))(
    '%s stays harmless as %s',
    (command, kind) => {
      const { code, stdout, stderr } = pyfreeze([...command.split(' '), ...source]);
      expect(code, stderr).toBeLessThan(2);
      expect(stdout).not.toBe('');
      expect(stdout + stderr).not.toMatch(/[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u202e]|hunter2/);
      CHECKS[kind](stdout);
    },
  );
});
