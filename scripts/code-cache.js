// Runs the everyday commands once, so that V8's code cache holds the functions that they compile.
import { writeFileSync } from 'node:fs';
import { codeCache, loadBundle } from '../bin/pyfreeze.js';

const { source, script, main } = loadBundle();
for (const command of [['--min'], ['freeze'], ['list']]) {
  const status = await main([...command, '--path', 'fixtures/demo', '--quiet']);
  if (status !== 0) throw new Error(`pyfreeze ${command.join(' ')} failed on the demo environment`);
}
writeFileSync(codeCache, Buffer.concat([source, script.createCachedData()]));
