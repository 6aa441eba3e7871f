import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, createVenv, pip, uvPip } from '../../test/support/python.js';

const ABOUT_100 = 'jupyterlab ipywidgets pytest'.split(' ');
const ABOUT_400 = `jupyterlab ipywidgets pandas[excel] matplotlib seaborn scikit-learn dask[dataframe] xarray
  fastapi[standard] django djangorestframework celery[redis] flower sqlalchemy alembic psycopg[binary] moto[server] scrapy
  sphinx furo myst-parser mkdocs-material mkdocstrings[python] poetry black mypy pylint pytest-cov pytest-xdist
  hypothesis tox pre-commit twine aiohttp[speedups] google-cloud-storage plotly
  streamlit cookiecutter nox ansible-lint kubernetes spyder-kernels`.split(/\s+/);

/** Each builds its venv on first use. */
export const ENVIRONMENTS = {
  100: () => cached('speed', ABOUT_100, (venv) => pip(createVenv(venv), ['install', '--no-compile', ...ABOUT_100])),
  400: () => cached('speed', ABOUT_400, (venv) => uvPip(createVenv(venv), ['install', ...ABOUT_400])),
  1000: () => generated(1000),
  10000: () => generated(10_000),
};

/**
 * Metadata shaped like that of the real 400. A package has 2 requirements on average, one in seven with a marker. Half
 * have extras, of 12 lines in all. Headers take 2 kB and descriptions 7 kB. Nothing requires one package in seven,
 * and two thirds of those are requested.
 */
function generated(count) {
  return cached('speed-generated', [count, 2], (venv) => {
    const site = join(createVenv(venv), 'lib/python3.13/site-packages');
    let seed = 1;
    const random = () => {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647;
    };
    const below = (limit) => Math.floor(random() * limit);
    const pick = (choices) => choices[below(choices.length)];
    const some = (most, make) => Array.from({ length: below(most + 1) }, make);
    const bounds = () => pick(['', '>=1.0', `>=0.${below(90)}`, '<3,>=1.0', '~=1.0']);
    // The packages so far that something is still to require.
    const waiting = [];
    for (let index = 0; index < count; index++) {
      // A few packages are needed by very many.
      const popular = () => `package-${Math.floor(random() ** 4 * index)}`;
      const required = some(index && 4, () => {
        const roll = random();
        if (roll < 1 / 7)
          return `${popular()}${bounds()}; python_version ${pick(['<', '<', '>='])} "3.${8 + below(5)}"`;
        const name = (roll < 0.7 && waiting.splice(below(waiting.length), 1)[0]) || popular();
        return `${name}${random() < 0.02 ? '[fast]' : ''}${bounds()}`;
      });
      const extras = random() < 0.5 ? ['test', 'docs', 'dev', 'all'] : [];
      const optional = some(extras.length && 22, () => {
        const marker = random() < 0.1 ? 'sys_platform != "win32" and ' : '';
        return `${random() < 0.5 ? popular() : `absent-${below(500)}`}${bounds()}; ${marker}extra == "${pick(extras)}"`;
      });
      if (extras.length > 0) optional.push(`${popular()}; extra == "fast"`);
      const isTop = random() < 1 / 7;
      if (!isTop) waiting.push(`package-${index}`);
      const fields = [
        ...[...extras, 'fast'].map((extra) => `Provides-Extra: ${extra}`),
        ...[...required, ...optional].map((line) => `Requires-Dist: ${line}`),
      ];
      writePackage(site, index, fields, isTop && random() < 2 / 3);
    }
  });
}

function writePackage(site, index, fields, isRequested) {
  const version = `1.${index % 40}.${index % 7}`;
  const folder = `package_${index}-${version}.dist-info`;
  const metadata = [
    ...['Metadata-Version: 2.4', `Name: package-${index}`, `Version: ${version}`, `Summary: Package number ${index}`],
    `License: MIT${'\n        A line of the licence, which some packages give in full.'.repeat(index % 10 === 0 ? 100 : 0)}`,
    ...['Requires-Python: >=3.9', `Project-URL: Homepage, https://example.org/${index}`],
    ...Array.from({ length: 14 }, (_, minor) => `Classifier: Programming Language :: Python :: 3.${minor}`),
    ...fields,
    `\n${'A line of the long description, as a README has them.\n'.repeat(130)}`,
  ];
  const files = {
    METADATA: metadata.join('\n'),
    INSTALLER: 'pip\n',
    WHEEL: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
    RECORD: `${folder}/METADATA,,\n${folder}/RECORD,,\n`,
    ...(isRequested && { REQUESTED: '' }),
  };
  mkdirSync(join(site, folder));
  mkdirSync(join(site, `package_${index}`));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(site, folder, name), content);
}
