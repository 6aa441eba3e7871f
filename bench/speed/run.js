import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { run } from '../../test/support/python.js';
import { describeMachine, PYFREEZE, peerCommands, printTable } from '../support.js';
import { ENVIRONMENTS } from './environments.js';

const { values: options } = parseArgs({
  options: { size: { type: 'string', multiple: true }, seconds: { type: 'string', default: '3' } },
});
const FEWEST_PAIRS = 3;
// Extra certificates add 46 ms to Node's start, and without bytecode the Python peers would be slowed.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, PYTHONDONTWRITEBYTECODE: undefined };

const { pip, uv, pipdeptree, pipChill } = peerCommands();
const emptyNode = () => [process.execPath, [fileURLToPath(new URL('empty.cjs', import.meta.url))]];
const pyfreeze = (venv, command) => [process.execPath, [PYFREEZE, ...command.split(' '), '--python', venv]];

const PEERS = ['empty Node', 'pip', 'uv', 'pipdeptree', 'pip-chill'];
/** For each of our commands, what each peer has for the same job. */
const rivalsOf = (venv) => ({
  '--min': [
    emptyNode(),
    pip(venv, 'list', '--not-required'),
    uv(venv, 'tree', '--depth', '0'),
    pipdeptree(venv, '-d', '0'),
    pipChill(venv),
  ],
  freeze: [
    emptyNode(),
    pip(venv, 'freeze'),
    uv(venv, 'freeze'),
    pipdeptree(venv, '--output', 'freeze', '--all', '-d', '0'),
  ],
  list: [emptyNode(), pip(venv, 'list'), uv(venv, 'list')],
  tree: [emptyNode(), undefined, uv(venv, 'tree'), pipdeptree(venv)],
});
const OTHER_COMMANDS = [
  ...[
    'freeze --explain',
    'freeze --portable',
    'freeze --order install',
    'list --pretty',
    'tree --reverse',
    'tree --summary',
  ],
  ...[
    'tree --format json',
    'tree --format html',
    'tree --format svg',
    'report --format xml',
    'report --format cyclonedx',
    'why package-0',
    'orphans',
    'check',
    'inspect',
    'report',
    'min-pip',
    'thank',
  ],
];
const SLOWEST_SECONDS = 30;

/** Milliseconds, or undefined for a run that does not end in time. */
function time([program, args, variables]) {
  const start = performance.now();
  const result = spawnSync(program, args, {
    env: { ...env, ...variables },
    stdio: 'ignore',
    timeout: SLOWEST_SECONDS * 1000,
    killSignal: 'SIGKILL',
  });
  if (result.signal) return undefined;
  if (result.status > 1 || result.error) throw new Error(`${program} ${args.join(' ')} failed`);
  return performance.now() - start;
}

const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1];

/** The two alternate, so that a busy moment slows both; the ratio is the median over the pairs. */
function compare(ours, theirs) {
  if (time(ours) === undefined || time(theirs) === undefined) return undefined;
  const pairs = [];
  const end = performance.now() + Number(options.seconds) * 1000;
  while (pairs.length < FEWEST_PAIRS || performance.now() < end)
    pairs.push([time(ours), time(theirs) ?? SLOWEST_SECONDS * 1000]);
  return {
    ours: median(pairs.map(([ms]) => ms)),
    theirs: median(pairs.map(([, ms]) => ms)),
    ratio: median(pairs.map(([a, b]) => a / b)),
  };
}

function peakMegabytes([program, args]) {
  const hook = fileURLToPath(new URL('peak-memory.cjs', import.meta.url));
  const { output } = spawnSync(program, ['--require', hook, ...args], {
    env,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
  });
  return Math.round(Number(output[3]) / 1024);
}

console.log(`${describeMachine()}\n\nOur time as a share of each peer's, with the peer's milliseconds:\n`);
const sizes = options.size ?? Object.keys(ENVIRONMENTS);
const rows = sizes.flatMap((size) => {
  const venv = ENVIRONMENTS[size]();
  const count = JSON.parse(run(...pyfreeze(venv, 'list --format json')).stdout).length;
  return Object.entries(rivalsOf(venv)).map(([command, rivals]) => {
    const results = rivals.map((rival) => rival && compare(pyfreeze(venv, command), rival));
    const cells = PEERS.map((_, at) => {
      if (results[at])
        return `${results[at].ratio.toFixed(results[at].ratio < 0.1 ? 3 : 2)} (${Math.round(results[at].theirs)})`;
      return rivals[at] ? `over ${SLOWEST_SECONDS} s` : '';
    });
    return [count, `\`${command}\``, Math.round(results[0].ours), ...cells];
  });
});
printTable(['packages', 'command', 'ms', ...PEERS], rows);

if (sizes.includes('10000')) {
  const [small, large] = [ENVIRONMENTS[1000](), ENVIRONMENTS[10000]()];
  const growth = [...Object.keys(rivalsOf(large)), ...OTHER_COMMANDS].map((command) => {
    const { ours, ratio } = compare(pyfreeze(large, command), pyfreeze(small, command));
    return [`\`${command}\``, Math.round(ours), ratio.toFixed(1), peakMegabytes(pyfreeze(large, command))];
  });
  printTable(['command', 'ms at 10,000', 'times that at 1,000', 'peak MB'], growth);
}
