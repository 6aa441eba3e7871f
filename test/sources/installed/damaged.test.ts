import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { listPackages, loadEnvironment } from '../../../src/index.ts';
import { lines, pyfreeze } from '../../support/cli.ts';
import { PROJECT_ROOT, scratch, writeFiles } from '../../support/scratch.ts';
import { distInfo, site } from '../../support/site.ts';

const metadata = (name, version, rest = '') => `Metadata-Version: 2.1\nName: ${name}\nVersion: ${version}\n${rest}`;
const freezeWith = (files, ...args) => pyfreeze([...args, '--path', site({ sound: [] }, { files })]);

describe('damaged metadata gives one warning, and the rest is answered', () => {
  it.each(['~andas-1.0.dist-info', '~-tz-1.0.dist-info', '~.tocore-1.0.dist-info', '~=tocore-1.0.dist-info'])(
    'skips the leftover folder %s although its metadata is valid',
    (folder) => {
      const { code, stdout, stderr } = freezeWith({ [`${folder}/METADATA`]: metadata('pandas', '1.0') });
      expect([code, stdout]).toEqual([0, 'sound==1.0\n']);
      expect(lines(stderr)).toEqual([expect.stringMatching(/interrupted uninstall/)]);
      expect(stderr).toContain(folder);
    },
  );

  it('skips a folder without METADATA, which hides no real sibling', () => {
    const { stdout, stderr } = freezeWith({ 'sound-2.0.dist-info/REQUESTED': '' });
    expect(stdout).toBe('sound==1.0\n');
    expect(lines(stderr)).toEqual([expect.stringContaining('sound-2.0.dist-info: it has no metadata file')]);
  });

  it('reads a header that is not UTF-8', () => {
    const bytes = Buffer.from(metadata('app', '1.0', 'Author: Andr\xe9\nRequires-Dist: sound\n'), 'latin1');
    expect(freezeWith({ 'app-1.0.dist-info/METADATA': bytes }, '--min')).toEqual({
      code: 0,
      stdout: 'app==1.0\n',
      stderr: '',
    });
  });

  it("falls back on the folder's name for garbage", () => {
    const { stdout, stderr } = freezeWith({ 'junk-3.1.dist-info/METADATA': Buffer.from([0xff, 0, 0x80, 10, 1]) });
    expect(stdout).toBe('junk==3.1\nsound==1.0\n');
    expect(lines(stderr)).toEqual([expect.stringContaining('dependencies are unknown')]);
  });

  it('ignores an invalid direct_url.json without quoting it', () => {
    const { stdout, stderr } = freezeWith(distInfo('app', { info: { 'direct_url.json': '{"url": secret}' } }));
    expect(stdout).toBe('app==1.0\nsound==1.0\n');
    expect(stderr).toContain('not valid JSON');
    expect(stderr).not.toContain('secret');
  });

  it('refuses a header past the limit', () => {
    const { stdout, stderr } = freezeWith({ 'big-1.dist-info/METADATA': metadata('big', '1', 'X: y\n'.repeat(4e6)) });
    expect(stdout).toBe('sound==1.0\n');
    expect(stderr).toContain('larger than the limit of 16 MiB');
  });

  it.skipIf(process.platform === 'win32')('neither waits on a FIFO nor follows a loop of links', () => {
    const folder = site({ sound: { installer: '' } });
    mkdirSync(join(folder, 'pipe-1.0.dist-info'));
    execFileSync('mkfifo', ['pipe-1.0.dist-info/METADATA', 'sound-1.0.dist-info/INSTALLER', 'x.egg-link'], {
      cwd: folder,
    });
    symlinkSync('loop-1.0.dist-info', join(folder, 'loop-1.0.dist-info'));
    const { code, stdout, stderr } = pyfreeze(['--min', '--path', folder]);
    expect([code, stdout]).toEqual([0, 'pipe==1.0\nsound==1.0\n']);
    expect(lines(stderr)).toEqual([
      expect.stringContaining('form a loop'),
      expect.stringContaining('pipe-1.0.dist-info'),
    ]);
  });

  it.skipIf(process.platform === 'win32')('warns of folders that it may not read', () => {
    // root may read anything, so a copy of the command runs as another user.
    const copy = scratch({ 'closed/.keep': '', ...distInfo('sound'), ...distInfo('private') });
    for (const part of ['bin', 'dist']) cpSync(join(PROJECT_ROOT, part), join(copy, part), { recursive: true });
    const closed = ['closed', 'private-1.0.dist-info'].map((name) => join(copy, name));
    chmodSync(copy, 0o755);
    for (const folder of closed) chmodSync(folder, 0);
    const args = ['bin/pyfreeze.js', '--path', '.', '--path', 'closed', '--python-version', '3.12'];
    const run = spawnSync(process.execPath, args, { cwd: copy, encoding: 'utf8', uid: process.getuid() || 65534 });
    for (const folder of closed) chmodSync(folder, 0o755);
    expect([run.status, run.stdout]).toEqual([0, 'sound==1.0\n']);
    expect(lines(run.stderr)).toEqual(closed.map((folder) => expect.stringContaining(`${folder}: permission denied`)));
  });

  it('survives a package that is uninstalled while it is being read', async () => {
    const folder = site({ gone: { files: { 'gone.py': '' } } });
    const environment = await loadEnvironment({ path: [folder] });
    rmSync(join(folder, 'gone-1.0.dist-info'), { recursive: true });
    const [listed] = listPackages(environment, { details: ['installer', 'size', 'build'] }).packages;
    expect(listed).toMatchObject({ name: 'gone', installer: undefined, size: undefined });
  });

  it('warns of a zipped egg that is not a zip', () => {
    const { stdout, stderr } = freezeWith({ 'cut-1.0-py3.12.egg': 'PK' });
    expect(stdout).toBe('sound==1.0\n');
    expect(lines(stderr)).toEqual([expect.stringContaining('cut-1.0-py3.12.egg')]);
  });
});

describe('two metadata folders for one project', () => {
  it('takes the higher version, and warns', () => {
    const { stdout, stderr } = freezeWith({
      ...distInfo('dup', { version: '10.0' }),
      ...distInfo('dup', { version: '9.0' }),
    });
    expect(stdout).toBe('dup==10.0\nsound==1.0\n');
    expect(lines(stderr)).toEqual([expect.stringContaining('dup-10.0.dist-info, dup-9.0.dist-info')]);
  });

  it('takes the lower version where the modules on disk are its own', () => {
    const newer = distInfo('dup', { version: '2.0', files: { 'dup.py': 'new' } });
    const older = distInfo('dup', { version: '1.0', files: { 'dup.py': 'old' } });
    expect(freezeWith({ ...newer, ...older }).stdout).toBe('dup==1.0\nsound==1.0\n');
  });

  it('stays quiet where the versions agree, and prefers the dist-info', () => {
    const { stdout, stderr } = freezeWith({ 'sound.egg-info/PKG-INFO': metadata('Sound', '1.0') });
    expect([stdout, stderr]).toEqual(['sound==1.0\n', '']);
  });
});

describe('odd but valid metadata', () => {
  it("takes a dist-info's version from its folder, and the spelling from METADATA", () => {
    expect(freezeWith({ 'nv_x-1.0.dist-info/METADATA': metadata('Nv_X', 'v1.0-RC1') }).stdout).toContain('Nv_X==1.0\n');
  });

  it.each(['0.23ubuntu1', '1.1build1', '2011k'])('pins the legacy version %s with ===', (version) => {
    expect(freezeWith({ 'old.egg-info': metadata('old', version) }).stdout).toContain(`old===${version}\n`);
  });

  it.each(['sound (>=1.0.*)', 'sound (>dev)', 'sound>=1 ; python_version >>> 3'])(
    'keeps the edge of the broken line %s',
    (line) => {
      const { stdout, stderr } = freezeWith(distInfo('app', { requires: [line] }), '--min');
      expect(stdout).toBe('app==1.0\n');
      expect(lines(stderr)).toEqual([expect.stringContaining(`app 1.0 has an invalid requirement "${line}"`)]);
    },
  );

  it('never throws on a marker that compares what is no version', () => {
    const requires = ['sound; platform_release >= "20" and os_name ~= "x"', 'sound; extra == "v8"'];
    expect(freezeWith(distInfo('app', { requires }), '--min')).toEqual({
      code: 0,
      stdout: 'app==1.0\nsound==1.0\n',
      stderr: '',
    });
  });

  it('reads CRLF, a BOM, a long folded field, and no requirement from the description', () => {
    const licence = `License: start\n${'        line\n        \n'.repeat(3000)}`;
    const text = `\ufeff${metadata('app', '1.0', `${licence}Requires-Dist: lib\n\nRequires-Dist: sound\n`)}`;
    const files = { 'app-1.0.dist-info/METADATA': text.replaceAll('\n', '\r\n'), ...distInfo('lib') };
    expect(freezeWith(files, '--min').stdout).toBe('app==1.0\nsound==1.0\n');
  });

  it('reads each kind of section in requires.txt', () => {
    const requires = 'base\n\n[Fast_Mode]\nfast\n\n[:python_version < "3"]\nold\n\n[win:os_name == "none"]\nwin\n';
    const files = {
      'app-1.0-py3.12.egg-info/PKG-INFO': metadata('app', '1.0'),
      'app-1.0-py3.12.egg-info/requires.txt': requires,
    };
    const { edges } = JSON.parse(freezeWith(files, 'tree', 'app[fast-mode,win]', '--format', 'json').stdout);
    expect(edges.map(({ to, viaExtra }) => [to, viaExtra])).toEqual([
      ['base', undefined],
      ['fast', 'fast-mode'],
    ]);
  });

  it('reads eggs, zipped or not', () => {
    const zipped = zipSync({
      'EGG-INFO/PKG-INFO': strToU8(metadata('zipped', '2.0')),
      'EGG-INFO/requires.txt': strToU8('plain\n'),
    });
    const files = {
      'zipped-2.0-py3.12.egg': zipped,
      'plain-1.0-py3.12.egg/EGG-INFO/PKG-INFO': metadata('plain', '1.0'),
    };
    expect(freezeWith(files).stdout).toBe('plain==1.0\nsound==1.0\nzipped==2.0\n');
    expect(freezeWith(files, '--min').stdout).toBe('sound==1.0\nzipped==2.0\n');
  });

  it("follows an egg-link's second line to the project", () => {
    const project = scratch({ 'src/x.egg-info/PKG-INFO': metadata('x', '1.0') });
    const { stdout } = freezeWith({ 'x.egg-link': `${join(project, 'src')}\n../` });
    expect(lines(stdout)).toEqual([
      'sound==1.0',
      '# Editable install with no version control (x==1.0)',
      `-e ${project}`,
    ]);
  });

  it('does not call a package editable for a stale egg-link', () => {
    const project = writeFiles(scratch(), { 'sound.egg-info/PKG-INFO': metadata('sound', '0.1') });
    expect(freezeWith({ 'sound.egg-link': `${project}\n.` }).stdout).toBe('sound==1.0\n');
  });
});
