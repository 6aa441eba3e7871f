import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll } from 'vitest';
import { serve } from './index-server.js';
import { binary, run, toolVenv } from './python.js';
import { scratch, writeFiles } from './scratch.ts';
import { buildWheel } from './wheels.js';

/** Variables under which pip and uv have no settings but the flags that a test gives them. */
export const NO_SETTINGS = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (/^(PIP|UV)_|_PROXY$/i.test(name) ? [[name, undefined]] : [])),
  ),
  PIP_CONFIG_FILE: process.platform === 'win32' ? 'nul' : '/dev/null',
  PIP_DISABLE_PIP_VERSION_CHECK: '1',
  PIP_NO_CACHE_DIR: '1',
  UV_NO_CONFIG: '1',
  UV_NO_CACHE: '1',
};

const children = [];
afterAll(() => {
  for (const child of children.splice(0)) child.kill();
});

/** pypiserver, which speaks HTML, over a folder of files. Gives the index's URL. */
export async function startPypiserver(folder, args = []) {
  const program = binary(toolVenv(['pypiserver==2.4.2']), 'pypi-server');
  // Without --disable-fallback it redirects to the public index for a project that it lacks.
  const url = await start(program, (port) => [
    'run',
    '-i',
    '127.0.0.1',
    '-p',
    port,
    '--disable-fallback',
    ...args,
    folder,
  ]);
  return `${url}/simple`;
}

/** devpi, which speaks JSON, with these wheels uploaded and no mirror behind it. Gives the index's URL. */
export async function startDevpi(wheels) {
  const tools = toolVenv(['devpi-server==6.20.3']);
  const data = ['--serverdir', join(scratch(), 'devpi')];
  run(binary(tools, 'devpi-init'), [...data, '--no-root-pypi']);
  const url = await start(binary(tools, 'devpi-server'), (port) => [
    ...data,
    '--offline-mode',
    '--host',
    '127.0.0.1',
    '--port',
    port,
  ]);
  const send = async (method, body, headers = {}) => {
    const reply = await fetch(`${url}/root/team`, {
      method,
      body,
      headers: { ...headers, authorization: `Basic ${btoa('root:')}` },
    });
    if (!reply.ok) throw new Error(`devpi answered ${reply.status}: ${await reply.text()}`);
  };
  await send('PUT', '{"bases": []}', { 'content-type': 'application/json', accept: 'application/json' });
  for (const path of wheels) {
    const [name, version] = basename(path).split('-');
    const form = new FormData();
    for (const field of Object.entries({ ':action': 'file_upload', name, version })) form.set(...field);
    form.set('content', new Blob([readFileSync(path)]), basename(path));
    await send('POST', form);
  }
  return `${url}/root/team/+simple`;
}

/** A source tree that builds with no download: its backend hands over a wheel that is already there. */
export function sourceTree(folder, name, spec = {}) {
  const wheel = basename(buildWheel(folder, name, spec));
  return writeFiles(folder, {
    'pyproject.toml': '[build-system]\nrequires = []\nbuild-backend = "backend"\nbackend-path = ["."]\n',
    'backend.py': `import shutil\ndef build_wheel(to, *_, **__):\n    shutil.copy("${wheel}", to)\n    return "${wheel}"\nbuild_editable = build_wheel\n`,
  });
}

export function buildSdist(folder, name, spec) {
  const [work, stem] = [scratch(), `${name}-${spec.version}`];
  sourceTree(join(work, stem), name, spec);
  run('tar', ['-czf', join(folder, `${stem}.tar.gz`), '-C', work, stem]);
}

async function start(program, argsFor) {
  const { url, close } = await serve(() => {});
  close();
  const child = spawn(program, argsFor(new URL(url).port), { stdio: 'ignore' });
  children.push(child);
  while (!(await fetch(url).then(Boolean, () => false))) {
    if (child.exitCode !== null) throw new Error(`${program} ended with status ${child.exitCode}`);
    await sleep(100);
  }
  return url;
}
