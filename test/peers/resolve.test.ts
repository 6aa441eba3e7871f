import { existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { lines, pyfreeze } from '../support/cli.ts';
import { binary, createVenv, findPython, peers, run } from '../support/python.js';
import { onlyWheelsIn, sampleWheels } from '../support/sample-project.ts';
import { scratch, writeFiles } from '../support/scratch.ts';
import { buildWheel } from '../support/wheels.js';

const ALL = ['aio==1.0', 'base-lib==1.1', 'fast==1.0', 'old==2.0', 'srv==1.2', 'web==1.0'];

const work = scratch({ 'needs.txt': '-c limits.txt\ntester\nsrv[secure]\n', 'limits.txt': 'base-lib<2\n' });
const wheels = join(work, 'wheels');
const bare = join(work, 'bare');

beforeAll(() => {
  sampleWheels(wheels);
  createVenv(bare);
  for (const tool of ['pip', 'uv', 'nothing']) {
    mkdirSync(join(work, tool));
    if (tool in peers()) symlinkSync(peers()[tool], join(work, tool, tool));
  }
});

/** `tools` names the folders that make up PATH. */
function resolve(args, { python = bare, tools, cwd = work }) {
  const env = { ...onlyWheelsIn(wheels), PATH: tools.map((tool) => join(work, tool)).join(':') };
  const result = pyfreeze([...args, '--python', python], { cwd, env });
  return { ...result, pins: lines(result.stdout.toLowerCase().replace('base.lib', 'base-lib')) };
}

describe.each([
  ["the environment's own pip", () => ({ python: peers().python, tools: ['nothing'] })],
  ['the pip on PATH', () => ({ tools: ['pip'] })],
  ['uv', () => ({ tools: ['uv'] })],
])('with %s', (_, setting) => {
  test('gives the packages, the edges and what was asked for', () => {
    const ask = (...view) => resolve([...view, '--resolve', 'web[async]'], setting());
    expect(ask('freeze').pins).toEqual(ALL);
    expect(ask('--min').pins).toEqual(['web[async]==1.0']);
    const [{ packages }] = JSON.parse(ask('report').stdout).environments;
    expect(packages.find(({ name }) => name === 'srv')).toMatchObject({
      dependencies: ['base-lib', 'fast'],
      download: { url: expect.stringMatching(/srv-1\.2-py3-none-any\.whl$/) },
    });
    expect(readdirSync(join(bare, 'lib/python3.13/site-packages'))).toEqual([]);
  });

  test('takes files and paths', () => {
    const local = buildWheel(join(work, 'local'), 'mine', { requires: ['fast'] });
    expect(resolve(['--min', '--resolve-file', 'needs.txt'], setting()).pins).toEqual([
      'srv[secure]==1.2',
      'tester==1.0',
    ]);
    expect(resolve(['--min', '--resolve', '-r needs.txt', '--resolve', local], setting()).pins).toEqual([
      expect.stringMatching(/^mine @ file:.*mine-1\.0/),
      'srv[secure]==1.2',
      'tester==1.0',
    ]);
  });

  test("passes on the resolver's reason for a failure", () => {
    const conflict = resolve(['--resolve', 'web', '--resolve', 'old==1.0'], setting());
    expect(conflict).toMatchObject({ code: 2, stdout: '' });
    expect(conflict.stderr).toMatch(/^error: \w+ could not resolve the requirements: .*depends? on old.*>=2.*\n$/);
  });
});

test('another target needs uv, since pip would evaluate markers for this one', () => {
  const args = ['--resolve', 'web', '--python-version', '3.10', '--platform', 'windows'];
  expect(resolve(args, { tools: ['pip', 'uv'] }).pins).toEqual(expect.arrayContaining(['old==1.0', 'wincore==1.0']));
  expect(resolve(args, { tools: ['pip'] }).stderr).toContain('install uv');
});

test('a venv that uv made is resolved by uv, although a pip is on PATH', () => {
  const python = join(work, 'by-uv');
  run(peers().uv, ['venv', '--python', findPython(), python]);
  expect(resolve(['--resolve', 'absent'], { python, tools: ['pip', 'uv'] }).stderr).toContain('uv could not resolve');
});

test('a pip too old for reports is passed over', () => {
  const python = join(work, 'aged');
  run(findPython('3.8'), ['-m', 'venv', '--without-pip', python]);
  writeFiles(python, { 'lib/python3.8/site-packages/pip/__init__.py': '__version__ = "21.3.1"\n' });
  expect(resolve(['--resolve', 'web'], { python: binary(python), tools: ['uv'] }).pins).toContain('old==1.0');
  expect(resolve(['--resolve', 'web'], { python, tools: ['nothing'] }).stderr).toContain('has no pip of 22.2 or later');
});

test('a pip.py in the current folder is not run', () => {
  const cwd = scratch({ 'pip.py': 'open("ran", "w")\n' });
  expect(resolve(['--resolve', 'fast'], { python: peers().python, tools: ['nothing'], cwd }).pins).toEqual([
    'fast==1.0',
  ]);
  expect(existsSync(join(cwd, 'ran'))).toBe(false);
});
