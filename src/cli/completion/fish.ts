import {
  type Flag,
  type Grammar,
  KEEP_NAMES,
  LIST_PACKAGES,
  SOURCE_FLAGS,
  type Subcommand,
  type Values,
} from './grammar.ts';

const OFFERS = {
  files: '-F',
  folders: '-f -a \'(__fish_complete_directories (commandline -ct | string replace -r -- "^--[^=]*=" "") "")\'',
  pythons: "-F -a '(__pyfreeze_pythons)'",
  packages: "-f -a '(__pyfreeze_packages)'",
};

export function renderFish({ commands, defaultCommand, leading }: Grammar): string {
  return `# Completion of pyfreeze for fish, from \`pyfreeze completion fish\`.

# The words before the cursor, with --flag=value as two.
function __pyfreeze_words
    for word in (commandline -opc)[2..-1]
        if string match -q -- '--*=*' $word
            string split -m 1 -- = $word
        else
            printf '%s\\n' $word
        end
    end
end

# Prints the command, and fails where its name may be the next word.
function __pyfreeze_command
    set -l words (__pyfreeze_words)
    while set -q words[1]
        if contains -- $words[1] ${leading.withValue.join(' ')}; and set -q words[2]
            set -e words[1..2]
        else if contains -- $words[1] ${leading.alone.join(' ')}
            set -e words[1]
        else
            string replace -r -- '^-.*' ${defaultCommand} $words[1]
            return 0
        end
    end
    echo ${defaultCommand}
    return 1
end

function __pyfreeze_is_named
    __pyfreeze_command >/dev/null
end

function __pyfreeze_in
    contains -- (__pyfreeze_command) $argv
end

function __pyfreeze_pythons
    for file in $PATH/{python,pypy}*
        string replace -r '.*/' '' -- $file
    end
end

function __pyfreeze_packages
    set -l sources
    set -l previous ''
    for word in (__pyfreeze_words)
        if contains -- $previous ${SOURCE_FLAGS.join(' ')}
            set -a sources $previous (string replace -r -- '^~/' $HOME/ $word)
        end
        set previous $word
    end
    command pyfreeze ${LIST_PACKAGES} $sources </dev/null 2>/dev/null |
        ${KEEP_NAMES}
end

complete -c pyfreeze -e
complete -c pyfreeze -f
${commands.flatMap(commandLines).join('\n')}
`;
}

function commandLines({ name, spellings, summary, flags, operand }: Subcommand): string[] {
  const condition = `__pyfreeze_in ${spellings.join(' ')}`;
  return [
    '',
    `complete -c pyfreeze -n 'not __pyfreeze_is_named' -a ${name} -d ${quoted(summary)}`,
    ...flags.map((flag) => `complete -c pyfreeze -n '${condition}' ${flagSpec(flag)}`),
    ...(operand ? [`complete -c pyfreeze -n '__pyfreeze_is_named; and ${condition}' ${offer(operand.values)}`] : []),
  ];
}

function flagSpec({ spellings, description, parameter }: Flag): string {
  const names = spellings.map((flag) => (flag.startsWith('--') ? `-l ${flag.slice(2)}` : `-s ${flag.slice(1)}`));
  return [...names, ...(parameter ? ['-r', offer(parameter.values)] : []), '-d', quoted(description)].join(' ');
}

function offer(values: Values): string {
  if (typeof values === 'string') return OFFERS[values];
  return values.length > 0 ? `-f -a ${quoted(values.join(' '))}` : '-f';
}

/** Unlike a POSIX shell, fish reads a backslash within single quotes. */
function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, '\\$&')}'`;
}
