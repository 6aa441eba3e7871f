import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundleCommandLine } from './bundle.js';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

async function buildCommandLine() {
  await bundleCommandLine();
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
  const tsc = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');
  execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: 'inherit' });
}

if (process.argv.includes('--cli-only')) {
  await buildCommandLine();
} else {
  rmSync('dist', { recursive: true, force: true });
  await buildCommandLine();
  await buildLibrary();
}
