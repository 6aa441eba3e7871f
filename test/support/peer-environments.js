import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { binary, cached, createVenv, findPython, peers, pip, run, toolVenv, uvPip } from './python.js';
import { buildWheel } from './wheels.js';

// Real venvs for the peer tests. Each is built once and shared, so a test must not change it.

const SETUPTOOLS = 'setuptools==80.9.0';
const TYPED = ['fastapi==0.115.12', 'uvicorn[standard]==0.34.2', 'requests==2.32.3', 'ruamel.yaml==0.18.10'];
const CONSTRAINTS = `annotated-types==0.7.0 anyio==4.9.0 certifi==2025.4.26 charset-normalizer==3.4.2 click==8.1.8
  h11==0.16.0 httptools==0.6.4 idna==3.10 pydantic==2.11.4 pydantic-core==2.33.2 python-dotenv==1.1.0 pyyaml==6.0.2
  ruamel.yaml.clib==0.2.12 sniffio==1.3.1 starlette==0.46.2 typing-extensions==4.13.2 typing-inspection==0.4.0
  urllib3==2.4.0 uvloop==0.21.0 watchfiles==1.0.5 websockets==15.0.1`.split(/\s+/);

/** Each builds its venv on first use, and returns the venv's folder. */
export const PEER_ENVIRONMENTS = {
  'index packages by pip': () => define('pip', (venv, work) => fromIndex(pip, venv, work)),
  'index packages by uv': () => define('uv', (venv, work) => fromIndex(uvPip, venv, work)),
  'git, editable and local installs by pip': () => define('origins-pip', (venv, work) => fromOrigins(pip, venv, work)),
  'git, editable and local installs by uv': () => define('origins-uv', (venv, work) => fromOrigins(uvPip, venv, work)),
  'legacy installs on Python 3.11': () => define('legacy', legacyInstalls),
  'odd spellings in a virtualenv on Python 3.10': () => define('spellings', oddSpellings),
};

function define(label, build) {
  const key = [TYPED, CONSTRAINTS, 1];
  return join(
    cached(`peer-${label}`, key, (folder) => build(join(folder, 'venv'), join(folder, 'work'))),
    'venv',
  );
}

function fromIndex(installer, venv, work) {
  createVenv(venv);
  write(work, { 'constraints.txt': CONSTRAINTS.join('\n') });
  installer(venv, ['install', '--no-compile', '-c', join(work, 'constraints.txt'), ...TYPED]);
}

function fromOrigins(installer, venv, work) {
  createVenv(venv);
  const wheels = join(work, 'wheels');
  buildWheel(wheels, 'plain-lib');
  buildWheel(wheels, 'dev-tool');
  const local = buildWheel(wheels, 'Local_Wheel', { version: '2.0', requires: ['plain-lib'] });
  const upstream = repository(project(join(work, 'upstream'), 'from-git', ['plain-lib>=1']));
  project(join(work, 'mono', 'libs', 'nested'), 'nested-editable');
  repository(join(work, 'mono'), 'git@example.org:team/mono.git');
  run(peers().pip, ['download', '--no-deps', '--dest', wheels, SETUPTOOLS]);
  installer(venv, [
    ...['install', '--no-index', '--find-links', wheels, local],
    `from-git @ git+${pathToFileURL(upstream)}`,
    project(join(work, 'folder'), 'from-folder'),
    ...['-e', `${project(join(work, 'app'), 'my-app', ['plain-lib'], ['dev-tool'])}[dev]`],
    ...['-e', repository(project(join(work, 'cloned'), 'cloned-app'), 'https://example.org/team/cloned.git')],
    ...['-e', repository(project(join(work, 'unpushed'), 'unpushed-app'))],
    ...['-e', join(work, 'mono', 'libs', 'nested')],
  ]);
}

/** An egg-info folder with requires.txt, an egg-info file, an egg-link, and an egg both zipped and not. */
function legacyInstalls(venv, work) {
  run(findPython('3.11'), ['-m', 'venv', venv]);
  const wheels = join(work, 'wheels');
  pip(venv, ['install', 'setuptools==65.5.0']);
  pip(venv, ['install', '--no-index', buildWheel(wheels, 'base-lib'), buildWheel(wheels, 'optional-lib')]);
  const setup = (name, module, settings, args) => {
    const script = `from ${module} import setup\nsetup(name='${name}', py_modules=['${name}'], ${settings})\n`;
    const cwd = write(join(work, name), { 'setup.py': script, [`${name}.py`]: '' });
    run(binary(venv), ['setup.py', '-q', ...args], { cwd, env: { SETUPTOOLS_USE_DISTUTILS: 'stdlib' } });
  };
  const needs = "install_requires=['base-lib>=1']";
  const extras = `extras_require={'Fast_Mode': ['optional-lib'], ':python_version < "3"': ['backport']}`;
  const flat = ['install', '--single-version-externally-managed', '--record', 'files.txt'];
  setup('egg_folder', 'setuptools', `version='1.2', ${needs}, ${extras}`, flat);
  setup('egg_file', 'distutils.core', "version='0.23ubuntu1'", ['install']);
  setup('linked', 'setuptools', `version='0.1', ${needs}`, ['develop', '--no-deps']);
  setup('zipped', 'setuptools', `version='3.0', zip_safe=True, ${needs}`, ['install']);
  setup('unzipped', 'setuptools', "version='4.0', zip_safe=False", ['install']);
}

function oddSpellings(venv, work) {
  run(binary(toolVenv(['virtualenv==21.19.0']), 'virtualenv'), ['--python', findPython('3.10'), venv]);
  const wheels = join(work, 'wheels');
  buildWheel(wheels, 'a_b', { version: '1.0rc1' });
  buildWheel(wheels, 'A.C', { version: '2!1.0', requires: ['A-B>=1.0rc1'] });
  buildWheel(wheels, 'a-d', { build: '7', requires: ['cycle-one'] });
  buildWheel(wheels, 'cycle-one', { requires: ['cycle-two'] });
  buildWheel(wheels, 'cycle-two', { requires: ['cycle-one', 'winlib; sys_platform == "win32"'] });
  buildWheel(wheels, 'constructor', { version: '2.1.2+cpu', headers: ['Summary: 宽字符 and café'] });
  pip(venv, ['install', '--no-index', '--find-links', wheels, 'a.c', 'a-d', 'constructor']);
}

function project(folder, name, dependencies = [], dev = []) {
  const toml = [
    `[build-system]\nrequires = ["${SETUPTOOLS}"]\nbuild-backend = "setuptools.build_meta"`,
    `[project]\nname = "${name}"\nversion = "0.1.0"\ndependencies = ${JSON.stringify(dependencies)}`,
    `[project.optional-dependencies]\ndev = ${JSON.stringify(dev)}\n`,
  ];
  return write(folder, { 'pyproject.toml': toml.join('\n'), [`src/${name.replaceAll('-', '_')}/__init__.py`]: '' });
}

function repository(cwd, remote) {
  const git = (...args) => run('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.org', ...args], { cwd });
  git('init');
  git('add', '.');
  git('commit', '-m', 'start');
  if (remote) git('remote', 'add', 'origin', remote);
  return cwd;
}

function write(folder, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}
