/** Something that statusd watches, or whose numbers it can read without a process. */
export type InputName =
  'network' | 'wifi' | 'battery' | 'hostname' | 'kube' | 'gcloud' | 'aws' | 'docker';

export type ProgramUse =
  | { kind: 'constant' }
  | { kind: 'input'; input: InputName }
  /** It prints what it reads from stdin, or from these files. */
  | { kind: 'filter'; files: string[] }
  | { kind: 'git'; directory?: string; readsTree: boolean }
  | { kind: 'disk'; paths: string[] }
  | { kind: 'options' }
  | { kind: 'meter' };

/** Undefined for arguments with which the program may change something, or print something else. */
type Rule = (args: readonly string[]) => ProgramUse | undefined;

/** The arguments that are not flags. `withValue` has the letters of the flags that take a value. */
export function operands(args: readonly string[], withValue = ''): string[] {
  const takesNext = (flag = '') =>
    /^-[a-zA-Z]+$/.test(flag) &&
    flag.split('').findIndex((letter) => withValue.includes(letter)) === flag.length - 1;
  return args.filter((arg, i) => !/^-/.test(arg) && !takesNext(args[i - 1]));
}

const when =
  (pattern: RegExp, use: ProgramUse): Rule =>
  (args) =>
    pattern.test(args.join(' ')) ? use : undefined;
const input = (name: InputName, pattern = /^/) => when(pattern, { kind: 'input', input: name });
const constant: Rule = () => ({ kind: 'constant' });

/** `hasScript`: the first operand is a pattern or a program, unless `-e` gives one. */
function filter(withValue: string, { hasScript = false, refuses = /$^/ } = {}): Rule {
  return (args) => {
    if (args.some((arg) => arg && refuses.test(arg))) return undefined;
    const skipped = hasScript && !args.some((arg) => /^-\w*e$/.test(arg)) ? 1 : 0;
    return { kind: 'filter', files: operands(args, withValue).slice(skipped) };
  };
}

const GIT_REFS = /^(rev-parse|symbolic-ref|describe|rev-list|log|show|name-rev)$/;
const GIT_TREE = /^(status|diff|diff-index|diff-files|ls-files)$/;

const git: Rule = (args) => {
  const [command = '', ...rest] = operands(args, 'Cc');
  const lists =
    (command === 'branch' &&
      rest.length === 0 &&
      !args.some(
        (arg) => /^-(-?[dDmMcu]|-set|-unset|-edit)/.test(arg) && arg !== '--color' && arg !== '-c',
      )) ||
    (command === 'stash' && rest[0] === 'list');
  const isKnown = lists || GIT_REFS.test(command) || GIT_TREE.test(command);
  const changes =
    /%[ac]r|relative|--since|--output|--git-dir/.test(args.join(' ')) ||
    (command === 'symbolic-ref' && rest.length > 1);
  if (!isKnown || changes) return undefined;
  const readsTree = GIT_TREE.test(command) || args.includes('--dirty');
  return {
    kind: 'git',
    directory: args.includes('-C') ? args[args.indexOf('-C') + 1] : undefined,
    readsTree,
  };
};

const awk = filter('Fv', {
  hasScript: true,
  refuses: /^-f|system|getline|time\(|rand\(|printf?[^;{}]{0,200}[>|] *["$a-z]/,
});
const grep = filter('emABC', {
  hasScript: true,
  refuses: /^-[a-zA-Z]{0,8}[rRf][a-zA-Z]{0,8}$|^--rec/,
});
const each = (names: string, rule: Rule) => names.split(' ').map((name) => [name, rule] as const);

/** Programs that are known to have no side effects, by what their output depends on. */
export const PROGRAMS: ReadonlyMap<string, Rule> = new Map([
  ...each('whoami id logname groups uname arch nproc getconf lsb_release sw_vers', constant),
  ...each('basename dirname expr seq tr bc dc which tput', constant),
  ...each('cat rev tac base64 md5sum uniq wc', filter('')),
  ...each('head tail', filter('nc', { refuses: /^-[fF]$|^--follow/ })),
  ...each('awk gawk mawk nawk', awk),
  ...each('grep egrep fgrep', grep),
  ...each('uptime free top', () => ({ kind: 'meter' })),
  ...each('kubectx kubens', input('kube', /^(-c|--current)$/)),
  ...each('upower apm', input('battery', /^(?!.*(monitor|-[mzZsS]\b))/)),
  // These ask another machine, even if a wrapper script looks harmless.
  ...each('curl wget ping ssh dig nc', () => undefined),
  ['cut', filter('dfcb')],
  ['paste', filter('d')],
  ['sort', filter('kt', { refuses: /^-[oR]|^--(output|random)/ })],
  [
    'sed',
    filter('e', {
      hasScript: true,
      refuses: /^-[a-zA-Z]{0,4}[if]|^--in-place|(^|[;/{\d$])g?[wWre]( |$)/,
    }),
  ],
  ['jq', filter('', { hasScript: true, refuses: /\bnow\b|^--(arg|slurpfile|rawfile)/ })],
  ['xargs', when(/^(-n ?\d+ ?)?(echo|basename)?$/, { kind: 'constant' })],
  ['sysctl', when(/^(-n )?hw\.[\w.]+$/, { kind: 'constant' })],
  [
    'date',
    (args) => (operands(args).every((arg) => arg.startsWith('+')) ? { kind: 'meter' } : undefined),
  ],
  [
    'hostname',
    (args) => input('network', /^-[iI]$/)(args) ?? input('hostname', /^(-[sfd]|--\w+)?$/)(args),
  ],
  ['ifconfig', input('network', /^\S*$/)],
  ['ip', input('network', /^(?!.*\b(add|del|set|flush|change|replace|monitor|exec|-s)\b)/)],
  ['ipconfig', input('network', /^getifaddr /)],
  ['route', input('network', /^(-n|(-n )?get .*)?$/)],
  ['iwgetid', input('wifi')],
  ['iw', input('wifi', /^dev( \S+ (link|info))?$/)],
  [
    'nmcli',
    input(
      'wifi',
      /^(?!.*\b(up|down|on|off|add|modify|delete|connect|disconnect|monitor|rescan)\b)/,
    ),
  ],
  ['networksetup', input('wifi', /^-get/)],
  ['pmset', input('battery', /^-g (batt|ps)$/)],
  ['acpi', input('battery', /^(-[ab] ?|--battery ?)*$/)],
  ['kubectl', input('kube', /^config (current-context|view|get-contexts)/)],
  ['gcloud', input('gcloud', /^config get(-value)? (core\/)?project/)],
  ['aws', input('aws', /^configure get region/)],
  ['docker', input('docker', /^context show/)],
  ['df', (args) => ({ kind: 'disk', paths: operands(args, 'txB') })],
  ['git', git],
  [
    'gitmux',
    (args) => ({
      kind: 'git',
      directory: operands(args.filter((_, i) => !/^-(cfg|timeout)$/.test(args[i - 1] ?? ''))).at(
        -1,
      ),
      readsTree: true,
    }),
  ],
  ['tmux', when(/^show(-options?)? (-[gqv]+ ?){1,3}["@\0]/, { kind: 'options' })],
]);

/** The shell's own commands that only work on text and variables. */
export const HARMLESS_BUILTINS = new Set(
  ': true false echo printf test [ read set unset shift export local declare typeset readonly return exit break continue let getopts shopt type hash pwd'.split(
    ' ',
  ),
);
