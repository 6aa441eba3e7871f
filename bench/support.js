import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { binary, cached, findPython, PINS, peers, run, toolVenv } from '../test/support/python.js';

export const PYFREEZE = fileURLToPath(new URL('../bin/pyfreeze.js', import.meta.url));

/** How each peer is asked about a venv: the program, its first arguments, and any variables. */
export function peerCommands() {
  const { pip, uv } = peers();
  const pipdeptree = binary(toolVenv(['pipdeptree==4.2.20']), 'pipdeptree');
  // pip-chill reads only the interpreter that runs it, so it is lent to that one.
  const chill = cached('pip-chill', ['1.0.5'], (folder) =>
    run(pip, ['install', '--target', folder, 'pip-chill==1.0.5']),
  );
  const lent = cached('pip-lent', [findPython()], (folder) => run(pip, ['install', '--target', folder, PINS.pip]));
  return {
    pip: (venv, ...args) => [binary(venv), [`${lent}/pip`, ...args]],
    uv: (venv, ...args) => [uv, ['pip', ...args, '--python', binary(venv)]],
    pipdeptree: (venv, ...args) => [pipdeptree, ['--python', binary(venv), '--warn', 'silence', ...args]],
    pipChill: (venv) => [
      binary(venv),
      ['-c', 'from pip_chill.cli import main; main()', '--no-chill'],
      { PYTHONPATH: chill },
    ],
  };
}

export function printTable(headers, rows) {
  for (const cells of [headers, headers.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
  console.log();
}

export function describeMachine() {
  return `${cpus().length} cores of ${cpus()[0].model}, ${process.platform}, Node ${process.versions.node}`;
}
