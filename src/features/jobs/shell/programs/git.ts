import type { Need } from '../needs';
import { isKnown, type Argument } from '../values';
import { parseFlags, type Rule, type Surroundings } from './flags';

interface Subcommand {
  flags: string;
  /** What its operands, joined by spaces, must match. */
  operands?: RegExp;
  readsTree?: boolean;
}

/** Names of commits and files. `@{yesterday}` depends on the time, and `:path` on the index. */
const NAMES = /^(?:[\w ./^~*-]|@(?:\{(?:u|upstream|push)\})?)*$/;
const DIFF =
  'quiet cached staged stat shortstat numstat name-only name-status exit-code no-ext-diff ignore-submodules ignore-submodules: diff-filter:';

/** Each only reads. */
const SUBCOMMANDS = new Map<string, Subcommand>(
  Object.entries({
    'rev-parse': {
      flags:
        'q quiet verify short short: abbrev-ref symbolic-full-name show-toplevel show-prefix git-dir is-inside-work-tree',
    },
    'symbolic-ref': { flags: 'q quiet short', operands: /^HEAD$/ },
    'name-rev': { flags: ' name-only tags always no-undefined' },
    describe: { flags: ' tags always all long contains exact-match abbrev: match: dirty dirty:' },
    'rev-list': { flags: 'n: count left-right left-only right-only all max-count: walk-reflogs' },
    log: { flags: '#n: oneline format: pretty: max-count: no-color' },
    'for-each-ref': { flags: ' format: count: sort:' },
    branch: { flags: 'ar all remotes list show-current no-color color color:', operands: /^$/ },
    tag: { flags: 'l list points-at:', operands: /^$/ },
    stash: { flags: '', operands: /^list$/ },
    remote: { flags: 'v', operands: /^(?:get-url \w+)?$/ },
    show: { flags: 's no-patch oneline format: pretty: no-color' },
    config: { flags: ' get global local', operands: /^[\w-]+(?:\.[\w/-]+)+$/ },
    status: {
      flags:
        'sbz short branch porcelain porcelain: untracked-files: ignore-submodules ignore-submodules:',
      readsTree: true,
    },
    diff: { flags: ` ${DIFF}`, readsTree: true },
    'diff-index': { flags: ` ${DIFF}`, readsTree: true },
    'diff-files': { flags: ` ${DIFF}`, readsTree: true },
    'ls-files': {
      flags: 'mduo modified deleted unmerged others other exclude-standard directory',
      readsTree: true,
    },
  }),
);

/** Any other, such as `GIT_DIR`, may lead git to files that statusd does not watch. */
const HARMLESS_VARIABLE =
  /^GIT_(?:EDITOR|PAGER|ASKPASS|SSH|AUTHOR_|COMMITTER_|PS1_|MERGE_|TERMINAL_PROMPT|OPTIONAL_LOCKS|CONFIG_NOSYSTEM|CEILING_|DISCOVERY_)/;
/** Such as `%cr`, which prints "2 minutes ago", and `%G?`, which runs gpg. */
const CHANGING_FORMAT = /%[ac][rhd]|%G|relative|human|signature|date\)/;

function repository(
  path: Argument,
  readsTree: boolean,
  { variableNames }: Surroundings,
): Need[] | undefined {
  const isUsual = variableNames.every(
    (name) => !name.startsWith('GIT_') || HARMLESS_VARIABLE.test(name),
  );
  return isUsual && isKnown(path) ? [{ kind: 'git', path, readsTree }] : undefined;
}

/** `-u` is the one short flag whose value is optional. */
const withLongFlag = (arg: Argument) =>
  isKnown(arg) ? arg.replace(/^-u(no|normal|all)$/, '--untracked-files=$1') : arg;

export const git: Rule = (args, around) => {
  const outer = parseFlags(args, '+C: no-optional-locks no-pager');
  const [name, ...rest] = outer?.operands ?? [];
  const { flags, operands = NAMES, readsTree = false } = SUBCOMMANDS.get(String(name)) ?? {};
  const call = flags === undefined ? undefined : parseFlags(rest.map(withLongFlag), flags);
  const [path = '.', ...otherPaths] = outer?.valuesOf('C') ?? [];
  if (!call?.operands.every(isKnown) || otherPaths.length > 0) return undefined;
  // With two paths outside the repository, `git diff` compares those.
  const isOutside = call.operands.some((one) => /^\/|(?:^|\/)\.\.(?:\/|$)/.test(one));
  // Without that flag, it lists ignored files too, whose folders are not watched.
  if (call.has('o', 'others', 'other') && !call.has('exclude-standard')) return undefined;
  const formats = call.valuesOf('format', 'pretty');
  if (!operands.test(call.operands.join(' ')) || isOutside) return undefined;
  // With its patch, `show` may run a converter.
  if (name === 'show' && !call.has('s', 'no-patch')) return undefined;
  if (formats.some((one) => CHANGING_FORMAT.test(String(one)))) return undefined;
  return repository(path, readsTree || call.has('dirty'), around);
};

export const gitmux: Rule = (args, around) => {
  const long = args.map((one, i) =>
    isKnown(one) && /^-(?:cfg|timeout)$/.test(one) && i + 1 < args.length ? one.slice(0, 2) : one,
  );
  const call = parseFlags(long, '+c:t:');
  const [path = '.', ...others] = call?.operands ?? [];
  const configs = call?.valuesOf('c');
  if (!configs?.every(isKnown) || others.length > 0) return undefined;
  return repository(path, true, around)?.concat(
    configs.map((one) => ({ kind: 'file', path: one })),
  );
};
