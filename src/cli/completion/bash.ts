import { type Grammar, KEEP_NAMES, LIST_PACKAGES, SOURCE_FLAGS, type Subcommand, type Values } from './grammar.ts';

/** It needs no bash-completion package, and keeps to the syntax of bash 3.2, which macOS has. */
export function renderBash({ commands, defaultCommand, leading }: Grammar): string {
  return `# Completion of pyfreeze for bash, from \`pyfreeze completion bash\`.

_pyfreeze_words() {
  local word
  for word; do
    if [[ $word == "$current"* ]]; then COMPREPLY+=("$word"); fi
  done
}

_pyfreeze_files() {
  compopt -o default 2>/dev/null
}

_pyfreeze_folders() {
  compopt -o dirnames 2>/dev/null
}

_pyfreeze_pythons() {
  local name
  _pyfreeze_files
  [[ $current == python* || $current == pypy* ]] || return 0
  while IFS= read -r name; do COMPREPLY+=("$name"); done < <(compgen -c -- "$current")
}

_pyfreeze_packages() {
  local at name value sources=()
  for ((at = 1; at + 1 < \${#words[@]}; at++)); do
    case \${words[at]} in
      ${SOURCE_FLAGS.join('|')})
        value=\${words[at + 1]}
        case $value in
          \\"*\\"|\\'*\\') value=\${value:1:\${#value}-2} ;;
          *) IFS= read value <<<"$value" ;;
        esac
        if [[ $value == '~/'* ]]; then value=$HOME\${value:1}; fi
        sources+=("\${words[at]}" "$value") ;;
    esac
  done
  current=$(printf %s "$current" | LC_ALL=C tr 'A-Z_.' 'a-z--')
  while IFS= read -r name; do _pyfreeze_words "$name"; done < <(
    command pyfreeze ${LIST_PACKAGES} \${sources[@]+"\${sources[@]}"} </dev/null 2>/dev/null |
      ${KEEP_NAMES}
  )
}

_pyfreeze() {
  local at command= current=\${COMP_WORDS[COMP_CWORD]-} previous words=()
  COMPREPLY=()
  compopt +o default 2>/dev/null
  # bash splits --flag=value into three words.
  for ((at = 0; at < COMP_CWORD; at++)); do
    if [[ \${COMP_WORDS[at]} != = ]]; then words+=("\${COMP_WORDS[at]}"); fi
  done
  if [[ $current == = ]]; then current=; fi
  previous=\${words[\${#words[@]} - 1]}

  for ((at = 1; at < \${#words[@]}; at++)); do
    case \${words[at]} in
      ${leading.withValue.join('|')}) at=$((at + 1)) ;;
      ${leading.alone.join('|')}) ;;
      -*) command=${defaultCommand}; break ;;
      *) command=\${words[at]}; break ;;
    esac
  done
  if [[ -z $command && $at -eq \${#words[@]} && $current != -* ]]; then
    _pyfreeze_words ${commands.map(({ name }) => name).join(' ')}
    return
  fi

  case \${command:-${defaultCommand}} in
${commands.map(commandBranch).join('\n')}
  esac
}

complete -o default -F _pyfreeze pyfreeze
`;
}

function commandBranch({ spellings, flags, operand }: Subcommand): string {
  const afterFlags = flags.flatMap((flag) =>
    flag.parameter ? `        ${flag.spellings.join(',*|')},*) ${offer(flag.parameter.values)} ;;` : [],
  );
  return [
    `    ${spellings.join('|')})`,
    '      case $previous,$current in',
    ...afterFlags,
    `        *,-*) ${offer(flags.flatMap((flag) => flag.spellings))} ;;`,
    `        *) ${offer(operand?.values ?? [])} ;;`,
    '      esac ;;',
  ].join('\n');
}

function offer(values: Values): string {
  return typeof values === 'string' ? `_pyfreeze_${values}` : ['_pyfreeze_words', ...values].join(' ');
}
