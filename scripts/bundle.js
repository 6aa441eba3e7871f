import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, relative } from 'node:path';
import { build } from 'esbuild';
import { embed } from './embed.js';

// The bundle has two parts: what the everyday commands import at once, and the rest. Reading and setting up the rest
// would add a tenth to their time, so bin/pyfreeze.js loads it when one of its modules is first required. Each part
// exports the modules that the other one needs, by their paths.

const require = createRequire(import.meta.url);

const MAIN = 'src/cli/main.ts';
const EVERYDAY = [
  MAIN,
  'src/sources/installed/probe.ts',
  ...['freeze', 'list', 'tree'].map((name) => `src/cli/commands/${name}.ts`),
];

// Everyday commands need these, or they are ES modules, which CommonJS cannot require on early Node 20. The other
// dependencies stay in node_modules, and cost nothing until a command requires them.
const INLINED = /^(commander|@renovatebot\/pep440|fastest-levenshtein|p-limit|picocolors)$/;

// Everyday code imports these but seldom calls them, and each takes up to 4 ms to load.
const LOADED_ON_USE = /^((node:)?(child_process|crypto|module|tty|v8)|graphology)$/;

const loadOnUse = {
  name: 'load-on-use',
  setup(bundler) {
    bundler.onResolve({ filter: LOADED_ON_USE }, ({ path, namespace }) =>
      namespace === 'on-use' ? { path, external: true } : { path: path.replace('node:', ''), namespace: 'on-use' },
    );
    bundler.onLoad({ filter: /./, namespace: 'on-use' }, ({ path }) => {
      const getters = Object.keys(require(path)).map((key) => `get ${key}() { return require('${path}').${key} }`);
      return { contents: `module.exports = { ${getters} }` };
    });
  },
};

const OPTIONS = {
  write: false,
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  external: Object.keys(JSON.parse(readFileSync(new URL('../package.json', import.meta.url))).dependencies).filter(
    (name) => !INLINED.test(name),
  ),
  define: { 'import.meta.url': '__filename' },
};

/** Writes dist/cli.cjs: a line with the first part's length, and then each part as a function. */
export async function bundleCommandLine() {
  const { metafile } = await build({ ...OPTIONS, entryPoints: [MAIN], metafile: true, plugins: [embed] });
  // commander checks its objects with instanceof, so both parts must have the same copy.
  const importsOf = (module) =>
    (metafile.inputs[module]?.imports ?? [])
      .map(({ path, original, kind }) => ({ kind, id: original === 'commander' ? original : path }))
      .filter(({ id }) => id === 'commander' || id.startsWith('src/'));
  const everyday = new Set(EVERYDAY);
  for (const module of everyday) {
    for (const { id, kind } of importsOf(module)) if (kind === 'import-statement') everyday.add(id);
  }
  const rest = new Set(Object.keys(metafile.inputs).filter((id) => id.startsWith('src/') && !everyday.has(id)));
  const neededOf = (part, other) => [...other].flatMap(importsOf).flatMap(({ id }) => (part.has(id) ? id : []));

  const first = await buildPart([MAIN, ...neededOf(everyday, rest)], rest, [loadOnUse]);
  const second = await buildPart(neededOf(rest, everyday), everyday, [embed]);
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/cli.cjs', `//${String(first.length).padStart(13)}\n${first}${second}`);
}

async function buildPart(exported, foreign, plugins) {
  const leaveForeign = {
    name: 'leave-foreign',
    setup(bundler) {
      bundler.onResolve({ filter: /\.ts$|^commander$/ }, ({ path, resolveDir }) => {
        const id = path.startsWith('.') ? relative('.', join(resolveDir, path)).replaceAll('\\', '/') : path;
        return foreign.has(id) ? { path: id, external: true } : undefined;
      });
    },
  };
  const loaders = [...new Set(exported)].map((id) => `'${id}': () => require('${id.replace(/^src/, './src')}')`);
  const { outputFiles } = await build({
    ...OPTIONS,
    stdin: { contents: `module.exports = { ${loaders} }`, resolveDir: '.' },
    supported: { 'dynamic-import': false },
    minify: !process.env.PYFREEZE_DEBUG,
    lineLimit: 500,
    banner: { js: '(function (module, require, __filename) {"use strict";' },
    footer: { js: '});' },
    plugins: [leaveForeign, ...plugins],
  });
  // The executable reads the bundle as Latin-1, which is fastest. esbuild leaves regular expressions unescaped.
  return outputFiles[0].text.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
