import type { CommandSpec } from '../command';
import { FORMATS } from '../output/formats';
import { EXIT, print } from '../output/print';
import { fishQuote, shellQuote } from '../../../streams/text/shell-quote';
import { chooseShell, SHELLS } from '../shells';

const KEYS = 'statusd providers --keys 2>/dev/null';
const FORMAT_NAMES = Object.values(FORMATS).join(' ');

const namesOf = ({ name, aliases = [] }: CommandSpec) => [name, ...aliases];
const flagsOf = ({ options = [] }: CommandSpec) =>
  [...options.flatMap(({ short, long }) => [short, long]), '--help'].filter(Boolean);

/** Sets `flags` and `choices` for the command in `$command`, in bash and zsh alike. */
function cases(commands: readonly CommandSpec[]): string[] {
  return [
    '  case ${command%%.*} in',
    ...commands.map((command) => {
      const choices =
        command.completes === 'keys'
          ? `$(${KEYS})`
          : shellQuote(command.completes?.join(' ') ?? '');
      return `    ${namesOf(command).join('|')}) flags='${flagsOf(command).join(' ')}' choices=${choices} ;;`;
    }),
    `    '') flags='--help --version' choices='${commands.map(({ name }) => name).join(' ')}' ;;`,
    '  esac',
    `  case $previous in --format) choices='${FORMAT_NAMES}' ;; --path | --socket | -S | -L) choices= ;; esac`,
    '  case $current in -*) choices="$flags -L -S --socket" ;; esac',
  ];
}

const FIND_COMMAND = [
  '    case $previous in -L | -S | --socket) ;; *) case $word in -*) ;; *) command=${command:-$word} ;; esac ;; esac',
  '    previous=$word',
  '  done',
];

const SCRIPTS = {
  bash: (commands: readonly CommandSpec[]) => [
    '_statusd() {',
    '  local current=${COMP_WORDS[COMP_CWORD]} previous= command= word flags choices',
    '  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do',
    ...FIND_COMMAND,
    ...cases(commands),
    '  COMPREPLY=($(compgen -W "$choices" -- "$current"))',
    '}',
    'complete -o default -F _statusd statusd',
  ],
  zsh: (commands: readonly CommandSpec[]) => [
    '#compdef statusd',
    '_statusd() {',
    '  local current=${words[CURRENT]} previous= command= word flags choices',
    '  for word in "${(@)words[2,CURRENT-1]}"; do',
    ...FIND_COMMAND,
    ...cases(commands),
    '  compadd -- ${=choices} || _files',
    '}',
    'if [ "${funcstack[1]-}" = _statusd ]; then _statusd "$@"; else compdef _statusd statusd; fi',
  ],
  fish: (commands: readonly CommandSpec[]) => [
    'complete -c statusd -s L -x',
    'complete -c statusd -s S -r',
    'complete -c statusd -l socket -r',
    ...commands.flatMap((command) => {
      const within = `complete -c statusd -n '__fish_seen_subcommand_from ${namesOf(command).join(' ')}'`;
      const choices = command.completes === 'keys' ? `(${KEYS})` : command.completes?.join(' ');
      return [
        `complete -c statusd -n __fish_use_subcommand -f -a ${command.name} -d ${fishQuote(command.summary)}`,
        ...(choices ? [`${within} -f -a '${choices}'`] : []),
        ...(command.options ?? []).map(({ short, long = '', description, required, argChoices }) =>
          [
            within,
            short && `-s ${short.slice(1)}`,
            `-l ${long.slice(2)}`,
            argChoices ? `-x -a '${argChoices.join(' ')}'` : required && '-r',
            `-d ${fishQuote(description)}`,
          ]
            .filter(Boolean)
            .join(' '),
        ),
      ];
    }),
  ],
};

/** It completes the other commands, so it is made from them. */
export function completion(others: readonly CommandSpec[]): CommandSpec {
  const spec: CommandSpec = {
    name: 'completion',
    arguments: '<shell>',
    completes: SHELLS,
    summary: 'Print a shell completion script for commands, flags and keys.',
    details: 'Supports bash, zsh and fish.',
    example: 'eval "$(statusd completion bash)"',
    run([name]) {
      print(...SCRIPTS[chooseShell(name)]([...others, spec]));
      return EXIT.ok;
    },
  };
  return spec;
}
