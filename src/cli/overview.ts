import { CATALOG } from './catalog.ts';
import { alignPairs } from './program.ts';

/** The text of `pyfreeze --help`. */
export function overview(): string {
  return `Usage: pyfreeze [command] [options]

Says what is installed in a Python environment, and why. The default command is freeze.

Commands:
${alignPairs(CATALOG.map(({ name, summary }) => [name, summary]))}

The environment is the active one, else the nearest .venv, else the Python on PATH. To choose:
${alignPairs([
  ['--python <python>', "an interpreter, a name on PATH, or an environment's folder"],
  ['--path <dir>', 'a folder of packages'],
  ['--from <file>', 'a pip or pyfreeze report, or a lock'],
  ['--resolve <requirement>', 'what pip or uv would install'],
])}

Examples:
${alignPairs([
  ['pyfreeze --min > requirements.in', 'the install line that you typed, extras included'],
  ['pyfreeze > requirements.txt', 'everything, as pip freeze prints it'],
  ['pyfreeze why idna', 'what brought a package in'],
  ['pyfreeze freeze --help', "a command's options, here those of --min too"],
])}

Exit status: 0 done, 1 findings, 2 wrong usage or unusable input.
`;
}
