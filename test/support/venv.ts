import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { scratch, writeFiles } from './scratch.ts';
import { install } from './site.ts';

/** A venv as plain files, with no interpreter. `config` replaces lines of pyvenv.cfg. */
export function deadVenv(packages, { prefix = scratch(), site = 'lib/python3.12/site-packages', config, files } = {}) {
  const settings = { home: '/gone/bin', 'include-system-site-packages': 'false', version: '3.12.4', ...config };
  const text = Object.entries(settings).map(([key, value]) => `${key} = ${value}\n`);
  writeFiles(prefix, { 'pyvenv.cfg': text.join('') });
  install(writeFiles(join(prefix, site), { '.keep': '', ...files }), packages);
  return prefix;
}

/** A conda environment as plain files. `records` maps each conda package to the metadata folder that it owns. */
export function condaEnvironment(packages, records, history) {
  const site = 'lib/python3.12/site-packages';
  const files = Object.entries(records).map(([name, folder]) => [
    `conda-meta/${name}-1.0-py312_0.json`,
    JSON.stringify({ name, files: [`${site}/${folder}/METADATA`, `${site}/${folder}/direct_url.json`] }),
  ]);
  const prefix = scratch({
    'conda-meta/history': history,
    'conda-meta/python-3.12.4-0.json': '{}',
    ...Object.fromEntries(files),
  });
  install(join(prefix, site), packages);
  return prefix;
}

export function shellScript(path, body) {
  writeFiles('/', { [path]: `#!/bin/sh\n${body}\n` });
  chmodSync(path, 0o755);
  return path;
}

export const editable = (path) => ({
  url: `file://${path.startsWith('/') ? '' : '/'}${encodeURI(path.replaceAll('\\', '/'))}`,
  dir_info: { editable: true },
});
