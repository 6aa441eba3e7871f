import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lines, pyfreeze } from '../support/cli.ts';
import { PEER_ENVIRONMENTS } from '../support/peer-environments.js';
import { binary, createVenv, pip, run, uvPip } from '../support/python.js';
import { scratch } from '../support/scratch.ts';
import { buildWheel } from '../support/wheels.js';

const order = join(
  scratch({
    'order.txt':
      '# first\n--pre\n\nREQUESTS>=2  # web\nplain_lib\nabsent\npip\n\n# first\n-e git+https://example.org/x.git#egg=cloned_app\n',
  }),
  'order.txt',
);

const COMMANDS = [
  'freeze',
  'freeze --all --local',
  'freeze --exclude Plain_Lib --exclude idna --exclude-editable',
  `freeze -r ${order}`,
  'list',
  'list -v',
  'list --editable',
  'list --not-required --exclude fastapi',
  'list --not-required --exclude-editable --format freeze -v',
  'list --format freeze',
  'list --format json',
  'list --format json -v',
];

describe.each(Object.entries(PEER_ENVIRONMENTS))('%s', (_, build) => {
  it.each(COMMANDS)("%s prints pip's bytes", (command) => {
    const args = command.split(' ');
    const expected = pip(build(), args).stdout.replace(/^(Using pip|Skipping line).*\n/gm, '');
    expect(pyfreeze([...args, '--python', build()])).toMatchObject({ code: 0, stdout: expected });
  });
});

it.each(['site-packages/', './site-packages', '../python3.13/site-packages'])('shows --path %s as pip does', (path) => {
  const venv = PEER_ENVIRONMENTS['index packages by pip']();
  const options = { cwd: join(venv, 'lib/python3.13') };
  const list = ['list', '-v', '--path', path];
  expect(pyfreeze(list, options).stdout).toBe(pip(venv, list, options).stdout);
  const locations = ({ stdout }) =>
    JSON.parse(stdout)
      .installed.map((item) => item.metadata_location)
      .sort();
  const inspect = ['inspect', '--path', path];
  expect(locations(pyfreeze(inspect, options))).toEqual(locations(pip(venv, inspect, options)));
});

describe('--min on real installs', () => {
  const names = (venv, ...args) => lines(pyfreeze(['--min', '--pin', 'none', '--python', venv, ...args]).stdout);

  it.each(['index packages by pip', 'index packages by uv'])('recovers the install line of %s', (label) => {
    const venv = PEER_ENVIRONMENTS[label]();
    expect(names(venv).filter((line) => !line.startsWith('ruamel'))).toEqual([
      'fastapi',
      'requests',
      'uvicorn[standard]',
    ]);
    expect(
      names(
        venv,
        '--only-imported',
        '--scan',
        scratch({ 'a.py': 'import yaml, dotenv\nfrom ruamel.yaml import YAML' }),
      ),
    ).toEqual(['python-dotenv', 'PyYAML', 'ruamel.yaml']);
  });

  it('gives lines that pip installs to the same environment, with git, editable and local installs', () => {
    const venv = PEER_ENVIRONMENTS['git, editable and local installs by pip']();
    // These two have remotes that do not exist.
    const reachable = ['--exclude', 'cloned-app', '--exclude', 'nested-editable'];
    const file = join(scratch(), 'requirements.in');
    pyfreeze(['--min', '--explain', '--python', venv, ...reachable, '-o', file]);
    const fresh = createVenv(scratch());
    pip(fresh, ['install', '--no-index', '--find-links', join(venv, '../work/wheels'), '-r', file]);
    expect(pip(fresh, ['freeze']).stdout).toBe(pip(venv, ['freeze', ...reachable]).stdout);
  });

  it("follows pip's marks through a full freeze and one more install, and uv's on top", () => {
    const wheels = scratch({ 'freeze.txt': 'web\nrouter\ntemplates\nescape\n' });
    const needs = {
      web: ['router', 'templates'],
      templates: ['escape'],
      plugin: ['frame'],
      frame: ['orm'],
      tool: ['helper'],
    };
    for (const name of ['router', 'escape', 'orm', 'helper', ...Object.keys(needs)])
      buildWheel(wheels, name, { requires: needs[name] });
    const venv = createVenv(scratch());
    const install = ['install', '--no-index', '--find-links', wheels];
    pip(venv, [...install, '-r', join(wheels, 'freeze.txt')]);
    expect(names(venv)).toEqual(['web']);
    pip(venv, [...install, 'plugin', 'frame']);
    uvPip(venv, [...install, 'tool']);
    expect(names(venv)).toEqual(['frame', 'plugin', 'tool', 'web']);

    pip(venv, ['uninstall', '--yes', 'plugin', 'frame']);
    const { orphans, commands } = JSON.parse(pyfreeze(['orphans', '--format', 'json', '--python', venv]).stdout);
    expect(orphans.map(({ name }) => name)).toEqual(['orm']);
    expect(commands).toEqual([['pip', '--python', binary(venv), 'uninstall', 'orm']]);
  });
});

it("prints a Mercurial checkout, and a git remote that is gone, as pip's", () => {
  const venv = createVenv(scratch());
  const linked = (name, setUp) => {
    const cwd = scratch({
      'setup.py': '',
      [`${name}.egg-info/PKG-INFO`]: `Metadata-Version: 2.1\nName: ${name}\nVersion: 1.0\n`,
    });
    for (const line of setUp) run('sh', ['-c', line], { cwd });
    writeFileSync(join(venv, `lib/python3.13/site-packages/${name}.egg-link`), `${cwd}\n.`);
  };
  linked('inhg', [
    'hg init && hg commit -A -u test -m start',
    'printf "[paths]\\ndefault = https://example.org/hg\\n" > .hg/hgrc',
  ]);
  linked('ingit', [
    'git init && git -c user.name=t -c user.email=t@example.org commit --allow-empty -m start',
    'git remote add origin /gone',
  ]);
  const expected = pip(venv, ['freeze']).stdout;
  expect(expected).toContain('-e hg+https://example.org/hg@');
  expect(pyfreeze(['--python', venv]).stdout).toBe(expected);
});
