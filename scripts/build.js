import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { embed } from './embed.js';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

// Everyday commands need these, or they are ES modules, which CommonJS cannot require on early Node 20. The other
// dependencies stay in node_modules, and cost nothing until a command requires them.
const INLINED = /^(commander|graphology.*|@renovatebot\/pep440|fastest-levenshtein|p-limit|picocolors)$/;

// Each takes Node from half a millisecond to four to load, and most runs never call into them.
const LAZY_BUILTINS = /^(node:)?(child_process|crypto|module|tty)$/;

const lazyBuiltins = {
  name: 'lazy-builtins',
  setup(bundler) {
    bundler.onResolve({ filter: LAZY_BUILTINS }, ({ path, namespace }) =>
      namespace === 'lazy'
        ? { path, external: true }
        : { path: `node:${path.replace('node:', '')}`, namespace: 'lazy' },
    );
    bundler.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => ({
      contents: `for (const key of ${JSON.stringify(Object.keys(require(path)))})
        Object.defineProperty(exports, key, { enumerable: true, get: () => require('${path}')[key] });`,
    }));
  },
};

async function buildCommandLine() {
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { outputFiles } = await build({
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/cli.cjs',
    write: false,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    external: Object.keys(dependencies).filter((name) => !INLINED.test(name)),
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': '__filename' },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 500,
    banner: { js: '(function (module, require, __filename) {"use strict";' },
    footer: { js: '})' },
    plugins: [lazyBuiltins, embed],
  });
  // The executable reads the bundle as Latin-1, which is fastest. esbuild leaves regular expressions unescaped.
  const ascii = outputFiles[0].text.replace(
    /[^\0-\x7f]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  mkdirSync('dist', { recursive: true });
  writeFileSync('dist/cli.cjs', ascii);
  execFileSync(process.execPath, ['scripts/code-cache.js'], { stdio: ['ignore', 'ignore', 'inherit'] });
}

async function buildLibrary() {
  await build({
    entryPoints: ['src/index.ts'],
    outdir: 'dist/lib',
    bundle: true,
    splitting: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    packages: 'external',
  });
  const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: 'inherit' });
}

if (process.argv.includes('--cli-only')) {
  await buildCommandLine();
} else {
  rmSync('dist', { recursive: true, force: true });
  await buildCommandLine();
  await buildLibrary();
}
