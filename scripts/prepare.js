// npm runs this after `npm install` in a clone, before `npm pack`, and on a git install.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';

// A global install from git or a folder comes here without the build tools, and with --global still in force.
if (!existsSync(new URL('../node_modules/esbuild', import.meta.url))) {
  execSync('npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
}
await import('./build.js');
