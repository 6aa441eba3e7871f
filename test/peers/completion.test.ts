import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { CATALOG } from '../../src/cli/catalog.ts';
import { EXECUTABLE, lines, pyfreeze } from '../support/cli.ts';
import { createVenv, findPython, run } from '../support/python.js';
import { PROJECT_ROOT, scratch, writeFiles } from '../support/scratch.ts';
import { install } from '../support/site.ts';

const ZSH_SETUP = `PS1='<<ready>>'; bindkey -e; unsetopt auto_list auto_menu
record() { print -r -- "$BUFFER" >>$RECORD; BUFFER= }; zle -N record; bindkey '^G' record`;

// Each is set up as the command's help says. Ctrl-G records the line, for terminal.py.
const SHELLS = {
  bash: {
    command: ['bash', '--noprofile', '-i'],
    files: {
      '.bashrc': `PS1='<<ready>>'; set -u; eval "$(pyfreeze completion bash)"
bind -x '"\\C-g": printf "%s\\n" "$READLINE_LINE" >>"$RECORD"; READLINE_LINE='`,
    },
  },
  zsh: {
    command: ['zsh', '--no-globalrcs', '-i'],
    files: { '.zshrc': `autoload -U compinit; compinit -u; eval "$(pyfreeze completion zsh)"; ${ZSH_SETUP}` },
  },
  'zsh, from a file': {
    command: ['zsh', '--no-globalrcs', '-i'],
    files: {
      '.zfunc/.keep': '',
      '.zshrc': `pyfreeze completion zsh -o ~/.zfunc/_pyfreeze; fpath+=~/.zfunc; autoload -U compinit; compinit -u; ${ZSH_SETUP}`,
    },
  },
  fish: {
    command: ['fish', '--private', '-i'],
    files: {
      '.local/share/fish/generated_completions/.keep': '',
      '.config/fish/config.fish': `function fish_prompt; echo '<<ready>>'; end; set fish_autosuggestion_enabled 0
pyfreeze completion fish | source; bind \\cg 'commandline >>$RECORD; commandline ""'`,
    },
  },
};

/** What is typed after `pyfreeze`, and what Tab makes of it. */
const CASES = [
  ['tr', 'tree'],
  ['help orp', 'help orphans'],
  ['completion z', 'completion zsh'],
  ['--expl', '--explain'],
  ['--min --by req', '--min --by requested'],
  ['--min djan', '--min django'],
  ['-q --python .venv orp', '-q --python .venv orphans'],
  ['--python=.venv orp', '--python=.venv orphans'],
  ['--python .venv tree --rev', '--python .venv tree --reverse'],
  ['tree --format mer', 'tree --format mermaid'],
  ['tree --format=mer', 'tree --format=mermaid'],
  ['tree --platform win', 'tree --platform windows'],
  ['tree --depth note', 'tree --depth note'],
  ['inspect note', 'inspect note'],
  ['tree -r djan', 'tree -r django'],
  ['check -r note', 'check -r notes.txt'],
  ['--from note', '--from notes.txt'],
  ['list --from=note', 'list --from=notes.txt'],
  ['diff notes.txt note', 'diff notes.txt notes.txt'],
  ['list --path oth', 'list --path other\\ site/'],
  ['list --path=oth', 'list --path=other\\ site/'],
  ['list --python .ve', 'list --python .venv/'],
  ['list --python python-on-p', 'list --python python-on-path'],
  ['why django typing-e', 'why django typing-extensions'],
  ['why Djan', 'why django'],
  ['fund djan', 'fund django'],
  ['list --exclude djan', 'list --exclude django'],
  ['why --path other\\ site els', 'why --path other\\ site elsewhere'],
  ['--path "other site" why els', '--path "other site" why elsewhere'],
  ['why --path=other\\ site els', 'why --path=other\\ site elsewhere'],
  ['why --path ~/other\\ site els', 'why --path ~/other\\ site elsewhere'],
  ['why --path nowhere djan', 'why --path nowhere djan'],
  ['why --from - djan', 'why --from - djan'],
  ['why evi', 'why evi'],
];

let home: string;

beforeAll(() => {
  home = scratch({
    'bin/pyfreeze': `#!/bin/sh\nexec "${process.execPath}" "${EXECUTABLE}" "$@"\n`,
    'bin/python-on-path': '',
    'notes.txt': '',
    'other.txt': '',
  });
  for (const name of ['pyfreeze', 'python-on-path']) chmodSync(join(home, 'bin', name), 0o755);
  createVenv(join(home, '.venv'));
  install(join(home, '.venv/lib/python3.13/site-packages'), { Django: [], typing_extensions: [], 'evil$(>ran)': [] });
  install(join(home, 'other site'), { elsewhere: [] });
});

function complete({ command, files }, typed) {
  writeFiles(home, { ...files, '.record': '' });
  const env = {
    PATH: join(home, 'bin') + delimiter + process.env.PATH,
    HOME: home,
    ZDOTDIR: home,
    XDG_CONFIG_HOME: join(home, '.config'),
    XDG_DATA_HOME: join(home, '.local/share'),
    VIRTUAL_ENV: join(home, '.venv'),
    RECORD: join(home, '.record'),
    TERM: 'vt100',
  };
  const input = typed.map((line) => `pyfreeze ${line}\n`).join('');
  run(findPython(), [join(PROJECT_ROOT, 'test/peers/terminal.py'), ...command], { cwd: home, env, input });
  // Shells differ in whether a space or = follows a finished word.
  return lines(readFileSync(env.RECORD, 'utf8')).map((line) => line.replace(/^pyfreeze |[ =]$/g, ''));
}

/** Each long flag in the commands' help, once, unless another starts with all but its last letter. */
function flagsInHelp() {
  const commandLines = CATALOG.flatMap(({ name }) => {
    const flags = pyfreeze([name, '--help']).stdout.match(/(?<=^ {2}(?:-\w, )?)--[\w-]+/gm);
    const isAlone = (flag) => flags.filter((other) => other.startsWith(flag.slice(0, -1))).length === 1;
    return flags.filter(isAlone).map((flag) => [flag, `${name} ${flag}`]);
  });
  return [...new Map(commandLines).values()];
}

describe.each(Object.entries(SHELLS))('%s', (_, shell) => {
  test('completes commands, flags, choices, paths and packages', () => {
    const completed = complete(
      shell,
      CASES.map(([typed]) => typed),
    );
    expect(CASES.map(([typed], index) => [typed, completed[index]])).toEqual(CASES);
    expect(existsSync(join(home, 'ran'))).toBe(false);
  });

  test('knows the flags that help lists', () => {
    const flags = flagsInHelp();
    expect(flags.length).toBeGreaterThan(50);
    const typed = flags.map((line) => line.slice(0, -1));
    expect(complete(shell, typed)).toEqual(flags);
  });
});

test('names the shells when given another', () => {
  expect(pyfreeze(['completion', 'tcsh'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('bash, zsh, fish'),
  });
});
