import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, zipSync } from 'fflate';

/** Writes a small wheel that real installers accept, and returns its path. */
export function buildWheel(folder, name, spec = {}) {
  const { version = '1.0', requires = [], headers = [], tag = 'py3-none-any', build } = spec;
  const stem = `${name.replace(/[-_.]+/g, '_')}-${version}`;
  const extras = new Set(requires.flatMap((line) => /extra == ["'](.+?)["']/.exec(line)?.[1] ?? []));
  const [pythons, abi, platforms] = tag.split('-');
  const tags = pythons.split('.').flatMap((python) => platforms.split('.').map((each) => `${python}-${abi}-${each}`));
  const text = (lines) => `${lines.join('\n')}\n`;
  const files = {
    ...(spec.files ?? { [`${name.replace(/[-_.]+/g, '_').toLowerCase()}.py`]: `VERSION = '${version}'\n` }),
    [`${stem}.dist-info/METADATA`]: text([
      'Metadata-Version: 2.1',
      `Name: ${name}`,
      `Version: ${version}`,
      ...headers,
      ...[...extras].map((extra) => `Provides-Extra: ${extra}`),
      ...requires.map((line) => `Requires-Dist: ${line}`),
    ]),
    [`${stem}.dist-info/WHEEL`]: text([
      'Wheel-Version: 1.0',
      'Generator: pyfreeze-tests',
      'Root-Is-Purelib: true',
      ...(build ? [`Build: ${build}`] : []),
      ...tags.map((each) => `Tag: ${each}`),
    ]),
  };
  const rows = Object.entries(files).map(
    ([path, content]) =>
      `${path},sha256=${createHash('sha256').update(content).digest('base64url')},${Buffer.byteLength(content)}`,
  );
  files[`${stem}.dist-info/RECORD`] = text([...rows, `${stem}.dist-info/RECORD,,`]);

  const members = Object.fromEntries(Object.entries(files).map(([path, content]) => [path, strToU8(content)]));
  const path = join(folder, `${stem}${build ? `-${build}` : ''}-${tag}.whl`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, zipSync(members, { mtime: new Date(2020, 0, 1) }));
  return path;
}
