import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { cached, createVenv, peers, pip, run } from '../../test/support/python.js';
import { PYFREEZE, peerCommands, printTable } from '../support.js';
import { BUILDERS, readRecipes } from './environments.js';

const { values: options } = parseArgs({
  options: {
    section: { type: 'string', multiple: true },
    'built-by': { type: 'string', multiple: true },
    'no-peers': { type: 'boolean' },
    reinstall: { type: 'boolean' },
  },
});

const commands = peerCommands();
const TOOLS = {
  pyfreeze: (venv) => [process.execPath, [PYFREEZE, '--min', '--python', venv]],
  ...(!options['no-peers'] && {
    'pip-chill': commands.pipChill,
    pip: (venv) => commands.pip(venv, 'list', '--not-required', '--format', 'freeze', '--exclude', 'pip'),
    uv: (venv) => commands.uv(venv, 'tree', '--depth', '0'),
    pipdeptree: (venv) => commands.pipdeptree(venv, '-d', '0'),
  }),
};

const nameOf = (requirement) =>
  /^[\w.-]+/
    .exec(requirement)[0]
    .toLowerCase()
    .replace(/[-_.]+/g, '-');

/** The names, with any extras, that a tool prints. */
function answerOf(tool, venv) {
  const [program, args, env] = TOOLS[tool](venv);
  const lines = run(program, args, { env }).stdout.split('\n');
  return lines.flatMap((line) => /^\w[\w.-]*(?:\[.*?\])?/.exec(line)?.[0] ?? []);
}

function closuresIn(venv, lists) {
  const script = fileURLToPath(new URL('closure.py', import.meta.url));
  const site = join(venv, 'lib/python3.13/site-packages');
  return JSON.parse(run(peers().python, [script, site], { input: JSON.stringify(lists) }).stdout);
}

function score(recipe, builder) {
  const venv = BUILDERS[builder](recipe);
  const answers = Object.keys(TOOLS).map((tool) => answerOf(tool, venv));
  const withoutEach = recipe.map((left) => recipe.filter((other) => other !== left));
  const { installed, closures } = closuresIn(venv, [...answers, ...withoutEach]);
  const isWhole = (closure) => installed.every((name) => name === 'pip' || closure.includes(name));
  // Without marks, nothing shows a package that the rest of the line brings anyway.
  const typed = builder === 'pip' ? recipe : recipe.filter((_, at) => !isWhole(closures[answers.length + at]));
  const expected = typed.map(nameOf).sort().join();
  const typedPlain = recipe.filter((requirement) => !requirement.includes('[')).map(nameOf);
  return answers.map((answer, at) => ({
    answer,
    whole: isWhole(closures[at]),
    exact:
      isWhole(closures[at]) &&
      answer
        .map(nameOf)
        .filter((name) => name !== 'pip')
        .sort()
        .join() === expected,
    wrong: answer.some((line) => line.includes('[') && typedPlain.includes(nameOf(line))),
  }));
}

/** Installs pyfreeze's answer into a fresh venv, with the full freeze as constraints, and compares the two. */
function reinstalls(recipe, builder) {
  const venv = BUILDERS[builder](recipe);
  const full = pip(venv, ['freeze']).stdout;
  const minimal = run(...TOOLS.pyfreeze(venv)).stdout;
  const fresh = cached('recipe-again', [minimal, full], (folder) => {
    const [requirements, constraints] = ['requirements.in', 'constraints.txt'].map((file) => join(folder, file));
    createVenv(folder);
    writeFileSync(requirements, minimal);
    writeFileSync(constraints, full);
    pip(folder, ['install', '--no-compile', '-r', requirements, '-c', constraints]);
  });
  return pip(fresh, ['freeze']).stdout === full;
}

for (const [section, recipes] of readRecipes()) {
  if (options.section && !options.section.includes(section)) continue;
  console.log(`${section}: ${recipes.length} install lines\n`);
  const rows = (options['built-by'] ?? Object.keys(BUILDERS)).map((builder) => {
    const scores = recipes.map((recipe) => {
      const results = score(recipe, builder);
      const [{ answer, whole, exact, wrong }] = results;
      if (!exact || wrong)
        console.log(`${wrong ? 'wrong' : 'inexact'} (${builder}): ${recipe.join(' ')} -> ${answer.join(' ')}`);
      if (!whole) process.exitCode = 1;
      return results;
    });
    const count = (at, key) => scores.filter((results) => results[at][key]).length;
    const cells = Object.keys(TOOLS).map((_, at) =>
      ['exact', 'whole', 'wrong'].map((key) => count(at, key)).join(' / '),
    );
    if (!options.reinstall) return [builder, ...cells];
    const same = recipes.filter((recipe) => reinstalls(recipe, builder)).length;
    if (same < recipes.length) process.exitCode = 1;
    return [builder, ...cells, same];
  });
  console.log('\nexact / whole / wrong:\n');
  printTable(['built by', ...Object.keys(TOOLS), ...(options.reinstall ? ['reinstalled alike'] : [])], rows);
}
