import { appendFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { lines, pyfreeze } from '../support/cli.ts';
import { PEER_ENVIRONMENTS } from '../support/peer-environments.js';
import { binary, createVenv, pip, run, uvPip } from '../support/python.js';
import { scratch, writeFiles } from '../support/scratch.ts';
import { buildWheel } from '../support/wheels.js';

function venvWith(packages, installer = pip) {
  const [venv, wheels] = [createVenv(join(scratch(), 'venv')), scratch()];
  for (const [name, spec] of Object.entries(packages)) buildWheel(wheels, name, spec);
  installer(venv, ['install', '--no-index', '--no-deps', ...readdirSync(wheels).map((file) => join(wheels, file))]);
  const site = run(binary(venv), ['-c', 'import site; print(site.getsitepackages()[-1])']).stdout.trim();
  return { venv, site };
}

test("prints pip check's lines for a broken venv", () => {
  const { venv, site } = venvWith({
    My_App: {
      version: '1.0RC1',
      requires: ['Gone.Lib', 'A.C (>=2, <3, !=2.1) ; python_version>"3"', 'no; os_name=="java"'],
    },
    'A.C': {
      version: '2.1',
      requires: ['pre[B,a]>=2.0', 'my-app>=0.9', 'local==1.0', 'url @ https://example.org/u.zip'],
    },
    pre: { version: '2.0b1' },
    local: { version: '1.0+cpu', requires: ['pre===2.0B1', 'a-c~=2.2'] },
    Native: {},
  });
  writeFiles(site, { 'Native-1.0.dist-info/WHEEL': 'Wheel-Version: 1.0\nTag: cp27-cp27m-win32\n' });
  const theirs = pip(venv, ['check'], { check: false });
  const ours = pyfreeze(['check', '--strict', '--python', venv]);
  // pip's order within a group is that of the folder's listing.
  expect([ours.code, ...lines(ours.stdout).sort()]).toEqual([theirs.code, ...lines(theirs.stdout).sort()]);
  expect(lines(ours.stdout)).toHaveLength(6);
});

test('finds what pip check misses in an extra', () => {
  const { venv } = venvWith({ web: { requires: ['srv[std]'] }, srv: { requires: ['fast; extra == "std"'] } });
  expect(pip(venv, ['check']).stdout).toBe('No broken requirements found.\n');
  expect(pyfreeze(['check', '--python', venv])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('requires fast'),
  });
});

test.each([
  ['pip', pip],
  ['uv', uvPip],
])('--files finds what was changed after %s installed it', (_, installer) => {
  const files = {
    'a.py': 'def main(): pass',
    'b.py': '',
    'a-1.0.dist-info/entry_points.txt': '[console_scripts]\nrun-a = a:main\n',
  };
  // uv would otherwise link the files to its cache, which the test would then spoil.
  const copying = (venv, args) => installer(venv, args, { env: { UV_LINK_MODE: 'copy' } });
  const { venv, site } = venvWith({ a: { files } }, copying);
  expect(pyfreeze(['check', '--files', '--strict', '--python', venv]).code).toBe(0);
  appendFileSync(binary(venv, 'run-a'), '#');
  rmSync(join(site, 'b.py'));
  const { findings } = JSON.parse(pyfreeze(['check', '--files', '--format', 'json', '--python', venv]).stdout);
  expect(findings.map(({ kind, path }) => [kind, path]).sort()).toEqual([
    ['file-changed', binary(venv, 'run-a')],
    ['file-missing', join(site, 'b.py')],
  ]);
});

test.each(Object.keys(PEER_ENVIRONMENTS))("%s: is sound, and exactly what pip's freeze says", (label) => {
  const venv = PEER_ENVIRONMENTS[label]();
  const clean = { code: 0, stdout: 'No broken requirements found.\n' };
  expect(pyfreeze(['check', '--python', venv])).toMatchObject(clean);
  const input = pip(venv, ['freeze']).stdout;
  expect(pyfreeze(['check', '-r', '-', '--exact', '--python', venv], { input })).toMatchObject(clean);
});

// A redistributor may have patched the pip that a venv is seeded with, so the answer need not be "none".
const LIST_CHANGED = `
import base64, hashlib, importlib.metadata, os
for distribution in importlib.metadata.distributions():
    for file in distribution.files or []:
        if file.hash and file.suffix != ".pyc":
            digest = base64.urlsafe_b64encode(hashlib.new(file.hash.mode, file.read_binary()).digest())
            if digest.rstrip(b"=").decode() != file.hash.value:
                print(os.path.realpath(file.locate()))`;

test.each(Object.keys(PEER_ENVIRONMENTS))('%s: --files agrees with importlib.metadata and hashlib', (label) => {
  const venv = PEER_ENVIRONMENTS[label]();
  const { findings, verifiedFiles } = JSON.parse(
    pyfreeze(['check', '--files', '--format', 'json', '--python', venv]).stdout,
  );
  expect(findings.map(({ path }) => path).sort()).toEqual(
    lines(run(binary(venv), ['-I', '-B', '-c', LIST_CHANGED]).stdout).sort(),
  );
  expect(verifiedFiles).toBeGreaterThan(20);
});
