import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { pyfreeze } from '../support/cli.ts';
import { closeServers, serve, sha256 } from '../support/index-server.js';
import { cached, findPython, peers, run } from '../support/python.js';
import { scratch } from '../support/scratch.ts';
import { site } from '../support/site.ts';
import { buildWheel } from '../support/wheels.js';

afterAll(closeServers);

/** Whether that release of pip, on that Python, can install these arguments. None of this machine's settings apply. */
function installs(python, pip, args) {
  const folder = cached('pip-release', pip, (target) => {
    run(peers().pip, [
      'install',
      '--no-deps',
      '--no-compile',
      '--ignore-requires-python',
      '--target',
      target,
      `pip==${pip}`,
    ]);
  });
  const root = scratch();
  const env = { PATH: process.env.PATH, HOME: root, PYTHONPATH: folder, PIP_CONFIG_FILE: devNull };
  const command = ['-m', 'pip', 'install', '--disable-pip-version-check', '--no-index', '-I', '--root', root, ...args];
  return new Promise((resolve) => execFile(findPython(python), command, { env }, (error) => resolve(!error)));
}

function minPip(python, packages) {
  return JSON.parse(pyfreeze(['min-pip', '--format', 'json', '--path', site(packages, { python })]).stdout);
}

/** The bound must be the first release that works: the one before it fails. */
async function expectBound({ minimum }, python, [before, first], args) {
  expect([minimum, `${minimum}.0`]).toContain(first);
  expect(await Promise.all([before, first].map((pip) => installs(python, pip, args)))).toEqual([false, true]);
}

// These need Linux on x86-64, the only 64-bit machine that the old manylinux tags are for.
test.each([
  ['3.6', 'py3-none-any', '7.0.3', '7.1.0'],
  ['3.8', 'py3-none-any', '8.1.2', '9.0.0'],
  ['3.10', 'py3-none-any', '19.1.1', '19.2'],
  ['3.12', 'py3-none-any', '23.1.1', '23.1.2'],
  ['2.7', 'cp27-cp27mu-linux_x86_64', '7.1.2', '8.0.0'],
  ['2.7', 'cp27-cp27mu-manylinux1_x86_64', '8.0.3', '8.1.0'],
  ['3.6', 'cp34-abi3-linux_x86_64', '8.1.2', '9.0.0'],
  ['3.6', 'cp36-cp36m-manylinux2010_x86_64', '18.1', '19.0'],
  ['3.7', 'cp37-cp37m-manylinux_2_17_x86_64.manylinux2014_x86_64', '19.2.3', '19.3'],
  ['3.7', 'cp37-cp37m-manylinux_2_17_x86_64', '20.2.4', '20.3'],
])('on Python %s a %s wheel fails with pip %s and installs with %s', async (python, tag, ...releases) => {
  const bounds = minPip(python, { a: { info: { WHEEL: `Tag: ${tag}\n` } } });
  await expectBound(bounds, python, releases, [buildWheel(scratch(), 'a', { tag })]);
});

async function serveWheel(name) {
  const path = buildWheel(scratch(), name);
  const content = readFileSync(path);
  const server = await serve((_, response) => response.end(content));
  return { url: `${server.url}/${basename(path)}`, hash: sha256(content) };
}

test('a direct URL needs a later pip without a hash than with one', async () => {
  const { url, hash } = await serveWheel('a');
  const from = (archive_info) => minPip('3.6', { a: { directUrl: { url, archive_info } } });
  await expectBound(from({}), '3.6', ['19.2.3', '19.3'], [`a @ ${url}`]);
  await expectBound(from({ hashes: { sha256: hash } }), '3.6', ['9.0.3', '10.0.0'], [`a @ ${url}#sha256=${hash}`]);
});

test('a URL as a dependency', async () => {
  const requires = [`b @ ${(await serveWheel('b')).url}`];
  await expectBound(
    minPip('3.6', { a: requires }),
    '3.6',
    ['18.0', '18.1'],
    [buildWheel(scratch(), 'a', { requires })],
  );
});

test('a PEP 660 editable', async () => {
  const wheel = buildWheel(scratch(), 'a');
  const project = scratch({
    'pyproject.toml': '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
    'backend.py': `import os, shutil
def build_wheel(folder, *args, **named):
    return os.path.basename(shutil.copy(${JSON.stringify(wheel)}, folder))
build_editable = build_wheel\n`,
  });
  const bounds = minPip('3.8', {
    a: { directUrl: { url: pathToFileURL(project).href, dir_info: { editable: true } } },
  });
  await expectBound(bounds, '3.8', ['21.2.4', '21.3'], ['-e', project]);
});

test.each([{ version: '2011k' }, { requires: ['b>=1.*; extra == "x"'] }])(
  '%j needs a pip before 24.1',
  async (spec) => {
    expect(minPip('3.11', { a: spec }).below).toBe('24.1');
    const wheel = buildWheel(scratch(), 'a', spec);
    expect(await Promise.all(['24.0', '24.1'].map((pip) => installs('3.11', pip, [wheel])))).toEqual([true, false]);
  },
);
