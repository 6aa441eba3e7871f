import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cached, createVenv, pip, uvPip } from '../../test/support/python.js';

const ABOUT_100 = 'jupyterlab ipywidgets pytest'.split(' ');
const ABOUT_400 = `jupyterlab ipywidgets pandas[excel] matplotlib seaborn scikit-learn dask[dataframe] xarray
  fastapi[standard] django djangorestframework celery[redis] flower sqlalchemy alembic psycopg[binary] moto[server] scrapy
  sphinx furo myst-parser mkdocs-material mkdocstrings[python] poetry black mypy pylint pytest-cov pytest-xdist
  hypothesis tox pre-commit twine aiohttp[speedups] google-cloud-storage plotly`.split(/\s+/);

/** Each builds its venv on first use. */
export const ENVIRONMENTS = {
  100: () => cached('speed', ABOUT_100, (venv) => pip(createVenv(venv), ['install', '--no-compile', ...ABOUT_100])),
  400: () => cached('speed', ABOUT_400, (venv) => uvPip(createVenv(venv), ['install', ...ABOUT_400])),
  1000: () => generated(1000),
  10000: () => generated(10_000),
};

/**
 * Metadata shaped like that of the real 400: about 3 requirements and 7 optional ones for each package, a few with
 * markers or extras, 14 classifiers and an 8 kB description. One package in ten is requested.
 */
function generated(count) {
  return cached('speed-generated', [count, 1], (venv) => {
    const site = join(createVenv(venv), 'lib/python3.13/site-packages');
    let seed = 1;
    const random = () => {
      seed = (seed * 48271) % 2147483647;
      return seed / 2147483647;
    };
    const some = (most, make) => Array.from({ length: Math.floor(random() * (most + 1)) }, make);
    for (let index = 0; index < count; index++) {
      // A few packages are needed by very many.
      const earlier = () => `package-${Math.floor(random() ** 3 * index)}`;
      const bounds = () =>
        ['', '>=1.0', `>=0.${Math.floor(random() * 90)}`, '<3,>=1.0', '~=1.0'][Math.floor(random() * 5)];
      const required = some(index && 6, () => {
        const roll = random();
        const marker =
          roll < 0.15 ? `; python_version ${roll < 0.1 ? '<' : '>='} "3.${8 + Math.floor(random() * 5)}"` : '';
        return `${earlier()}${roll > 0.98 ? '[fast]' : ''}${bounds()}${marker}`;
      });
      const optional = some(14, () => {
        const extra = ['test', 'docs', 'dev', 'all'][Math.floor(random() * 4)];
        const marker = random() < 0.1 ? 'sys_platform != "win32" and ' : '';
        return `${random() < 0.4 ? earlier() : `absent-${Math.floor(random() * 500)}`}${bounds()}; ${marker}extra == "${extra}"`;
      });
      const version = `1.${index % 40}.${index % 7}`;
      const metadata = [
        ...[
          'Metadata-Version: 2.4',
          `Name: package-${index}`,
          `Version: ${version}`,
          `Summary: Package number ${index}`,
        ],
        ...['License-Expression: MIT', 'Requires-Python: >=3.9', `Project-URL: Homepage, https://example.org/${index}`],
        ...Array.from({ length: 14 }, (_, minor) => `Classifier: Programming Language :: Python :: 3.${minor}`),
        ...['test', 'docs', 'dev', 'all', 'fast'].map((extra) => `Provides-Extra: ${extra}`),
        ...[...required, ...optional, `${earlier()}; extra == "fast"`].map((line) => `Requires-Dist: ${line}`),
        `\n${'A line of the long description, as a README has them.\n'.repeat(150)}`,
      ];
      const folder = `package_${index}-${version}.dist-info`;
      const files = {
        METADATA: metadata.join('\n'),
        INSTALLER: 'pip\n',
        WHEEL: 'Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n',
        RECORD: `${folder}/METADATA,,\n${folder}/RECORD,,\n`,
        ...(random() < 0.1 && { REQUESTED: '' }),
      };
      mkdirSync(join(site, folder));
      mkdirSync(join(site, `package_${index}`));
      for (const [name, content] of Object.entries(files)) writeFileSync(join(site, folder, name), content);
    }
  });
}
