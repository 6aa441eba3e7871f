import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { pyfreeze } from '../support/cli.ts';
import { PEER_ENVIRONMENTS } from '../support/peer-environments.js';
import { createVenv, pip, uvPip } from '../support/python.js';
import { reportFaults, sbomFaults } from '../support/reports.ts';
import { scratch } from '../support/scratch.ts';
import { buildWheel } from '../support/wheels.js';

function output(args, input) {
  const run = pyfreeze(args, { input });
  expect(run.code, run.stderr).toBe(0);
  return run.stdout;
}

function comparable(text) {
  const { pip_version, installed, ...rest } = JSON.parse(text);
  return { ...rest, installed: Object.fromEntries(installed.map((item) => [item.metadata.name, item])) };
}

describe.each(Object.entries(PEER_ENVIRONMENTS))('%s', (name, build) => {
  test("inspect equals pip's", () => {
    const venv = build();
    expect(comparable(output(['inspect', '--python', venv]))).toEqual(comparable(pip(venv, ['inspect']).stdout));
  });

  test('a report read back answers as the environment does', () => {
    const venv = build();
    const report = output(['report', '--python', venv]);
    expect(reportFaults(JSON.parse(report))).toEqual([]);
    for (const view of [['freeze'], ['freeze', '--all'], ['--min'], ['tree'], ['list', '--format', 'json']]) {
      expect(output([...view, '--from', '-'], report), view.join(' ')).toBe(output([...view, '--python', venv]));
    }
    expect(output(['report', '--from', '-'], report)).toBe(report);
  });

  test("neither its report, nor pip's, nor a freeze differs from it", () => {
    const venv = build();
    const records = [
      output(['report', '--python', venv]),
      pip(venv, ['inspect']).stdout,
      pip(venv, ['freeze']).stdout,
      ...(name.endsWith('by uv') ? [uvPip(venv, ['freeze']).stdout] : []),
    ];
    for (const input of records)
      expect(pyfreeze(['diff', '-', venv], { input })).toMatchObject({ code: 0, stdout: '' });
  });

  test('its SBOM is valid', async () => {
    expect(await sbomFaults(output(['report', '--python', build(), '--format', 'cyclonedx']))).toEqual([]);
  });
});

test("inspect --local, --user and --path equal pip's", () => {
  const work = scratch();
  const venv = createVenv(join(work, 'venv'), { args: ['--system-site-packages'] });
  const env = { PYTHONUSERBASE: join(work, 'user') };
  pip(venv, ['install', '--no-index', buildWheel(work, 'own')], { env });
  pip(venv, ['install', '--no-index', '--user', buildWheel(work, 'personal')], { env });
  pip(venv, ['install', '--no-index', '--target', join(work, 'target'), buildWheel(work, 'aside')], { env });
  for (const flags of [[], ['--local'], ['--user'], ['--path', join(work, 'target')]]) {
    const ours = pyfreeze(['inspect', '--python', venv, ...flags], { env }).stdout;
    expect(comparable(ours), flags.join(' ')).toEqual(comparable(pip(venv, ['inspect', ...flags], { env }).stdout));
  }
});

test('a wheel has one digest, whichever installer and Python', () => {
  const digests = (venv) =>
    JSON.parse(output(['report', '--python', venv])).environments[0].packages.map(({ name, digest }) => [name, digest]);
  const byPip = digests(PEER_ENVIRONMENTS['index packages by pip']());
  expect(byPip).toEqual(digests(PEER_ENVIRONMENTS['index packages by uv']()));
  expect(new Set(byPip.map(([, digest]) => digest)).size).toBe(byPip.length);

  const work = scratch();
  const files = { 'tool.py': 'main = print\n', 'tool-1.0.data/scripts/run-tool': '#!python\nimport tool\n' };
  const wheel = buildWheel(work, 'tool', { files });
  const [first, second] = [createVenv(join(work, 'a'), { python: '3.11' }), createVenv(join(work, 'longer'))];
  pip(first, ['install', '--no-index', wheel]);
  uvPip(second, ['install', '--no-index', '--find-links', work, 'tool']);
  expect(digests(first)).toEqual([['tool', expect.stringMatching(/^sha256:/)]]);
  expect(digests(first)).toEqual(digests(second));
});
