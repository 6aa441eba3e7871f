import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { basename } from 'node:path';
import { promisify } from 'node:util';
import { serveIndex } from './index-server.js';
import { buildWheel } from './wheels.js';

// Made-up packages with extras, a Windows-only chain and a version that depends on the Python.
const RELEASES = [
  [
    'web',
    '1.0',
    [
      'srv[std]>=1',
      'winlib; sys_platform == "win32"',
      'old<2; python_version < "3.11"',
      'old>=2; python_version >= "3.11"',
      'aio>=1; extra == "async"',
    ],
  ],
  ['srv', '1.2', ['Base.Lib~=1.0', 'fast; extra == "std"', 'tls; extra == "secure"']],
  ['Base.Lib', '1.1'],
  ['fast', '1.0'],
  ['tls', '1.0'],
  ['winlib', '1.0', ['wincore']],
  ['wincore', '1.0'],
  ['old', '1.0'],
  ['old', '2.0'],
  ['aio', '1.0'],
  ['tester', '1.0', ['base-lib']],
  ['docs', '1.0'],
];

/** Fills a folder with the sample wheels, and returns their paths by project. */
export function sampleWheels(folder) {
  const wheels = {};
  for (const [name, version, requires] of RELEASES) {
    const project = name.toLowerCase().replace('.', '-');
    wheels[project] = [...(wheels[project] ?? []), buildWheel(folder, name, { version, requires })];
  }
  return wheels;
}

export function serveSampleIndex(folder) {
  const projects = Object.entries(sampleWheels(folder)).map(([name, paths]) => [
    name,
    paths.map((path) => ({ filename: basename(path), content: readFileSync(path) })),
  ]);
  return serveIndex(Object.fromEntries(projects), { format: 'html' });
}

/** Settings under which pip and uv see this folder of wheels, and no index. */
export function onlyWheelsIn(folder) {
  return {
    PIP_CONFIG_FILE: devNull,
    PIP_NO_INDEX: '1',
    PIP_FIND_LINKS: folder,
    PIP_DISABLE_PIP_VERSION_CHECK: '1',
    UV_NO_CONFIG: '1',
    UV_OFFLINE: '1',
    UV_NO_CACHE: '1',
    UV_DEFAULT_INDEX: folder,
    UV_FIND_LINKS: folder,
    UV_PYTHON_DOWNLOADS: 'never',
  };
}

/** Runs a tool while the test's own server keeps answering, without the developer's indexes, proxies or venv. */
export async function runTool(program, args, { cwd, env }) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(PIP_|UV_|VIRTUAL_ENV)|_PROXY$/i.test(name));
  const settings = { ...Object.fromEntries(inherited), PIP_CONFIG_FILE: devNull, ...env };
  return (await promisify(execFile)(program, args, { cwd, env: settings })).stdout;
}
