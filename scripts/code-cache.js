// Runs the everyday commands once, so that V8's code cache holds the functions that they compile.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeCache, loadBundle } from '../bin/pyfreeze.js';

/** The demo in a venv that is its own base, which is as much as reading one from disk looks at. */
function layOutVenv(prefix) {
  cpSync('fixtures/demo', join(prefix, 'lib/python3.13/site-packages'), { recursive: true });
  const files = {
    'pyvenv.cfg': `home = ${join(prefix, 'bin')}\ninclude-system-site-packages = false\nversion = 3.13.1\n`,
    'bin/python3.13': '',
    'lib/python3.13/os.py': '',
    'lib/python3.13/site-packages/hook.pth': 'import _virtualenv',
    'include/python3.13/patchlevel.h': '#define PY_VERSION "3.13.1"',
  };
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(join(prefix, path, '..'), { recursive: true });
    writeFileSync(join(prefix, path), content);
  }
  return join(prefix, 'bin/python3.13');
}

const { source, script, main } = loadBundle();
const prefix = mkdtempSync(join(tmpdir(), 'pyfreeze-'));
try {
  const python = layOutVenv(prefix);
  for (const command of ['--min', 'freeze', 'list', 'tree']) {
    const status = await main([command, '--python', python, '--quiet']);
    if (status !== 0) throw new Error(`pyfreeze ${command} failed on the demo environment`);
  }
} finally {
  rmSync(prefix, { recursive: true, force: true });
}
writeFileSync(codeCache, Buffer.concat([source, script.createCachedData()]));
