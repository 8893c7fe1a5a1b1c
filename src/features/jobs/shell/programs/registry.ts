import { delimiter } from 'node:path';
import type { Need } from '../needs';
import { concatenated, isKnown, type Value } from '../values';
import { FILTERS } from './filters';
import { exactly, parseFlags, type Rule } from './flags';
import { git, gitmux } from './git';
import { tmux } from './tmux';

const [NETWORK, HOSTNAME, METER] = [
  { kind: 'network' },
  { kind: 'hostname' },
  { kind: 'meter' },
] as const;

const oneOf =
  (...rules: Rule[]): Rule =>
  (args, around) =>
    rules.map((rule) => rule(args, around)).find(Boolean);

/** Whatever its arguments are, its output depends only on them. */
const computes: Rule = () => [];
const calculates: Rule = () => [{ kind: 'branch' }];

const which: Rule = (args) =>
  args.every(isKnown) && args.every((name) => /^\w/.test(name))
    ? args.map((name) => ({ kind: 'lookup', name }))
    : undefined;

const ls: Rule = (args) => {
  const paths = parseFlags(args, '1aAd')?.operands;
  if (!paths?.every(isKnown)) return undefined;
  return (paths.length > 0 ? paths : ['.']).map((path) => ({ kind: 'file', path }));
};

/** These print counters and timers beside the addresses, so only the address lines may be used. */
const KEEPS_ADDRESSES =
  /^(?:e?grep(?: -[Eow]+)* (?:inet6? ?|inet addr:?)|awk \/inet6? ?(?:addr:?)?\/ *\{[^{}]*\})$/;
const addresses =
  (pattern: RegExp): Rule =>
  (args, around) =>
    KEEPS_ADDRESSES.test(around.next?.join(' ') ?? '')
      ? exactly(pattern, NETWORK)(args, around)
      : undefined;

const df: Rule = (args) => {
  const call = parseFlags(args, 'hHPT output:');
  if (!call?.has('h', 'H') || !call.operands.every(isKnown) || call.operands.length === 0) {
    return undefined;
  }
  // For a device, df measures what is mounted from it.
  if (
    call.operands.some((path) => path.startsWith('/dev/')) ||
    /i[aput]/.test(call.valuesOf('output').map(String).join())
  ) {
    return undefined;
  }
  return call.operands.map((path) => ({ kind: 'disk', path, unit: call.has('H') ? 1000 : 1024 }));
};

/** It prints a setting from the files in this variable, or else from one in the home directory. */
const fromFiles =
  (pattern: RegExp, name: string, usual: string, inFolder = ''): Rule =>
  (args, around) => {
    const { variable } = around;
    const list: Value = variable(name) || concatenated([variable('HOME'), usual]);
    if (!isKnown(list)) return undefined;
    const files = list
      .split(delimiter)
      .map((path): Need => ({ kind: 'file', path: path + inFolder }));
    return exactly(pattern, ...files)(args, around);
  };
const kube = (pattern: RegExp) => fromFiles(pattern, 'KUBECONFIG', '/.kube/config');

const each = (names: string, rule: Rule) => names.split(' ').map((name) => [name, rule] as const);

/** The programs that a job may run, by name. */
export const PROGRAMS: ReadonlyMap<string, Rule> = new Map([
  ...FILTERS,
  ...each('whoami logname arch', exactly(/^$/)),
  ...each('basename dirname', computes),
  ...each('expr seq', calculates),
  ...each('kubectx kubens', kube(/^(?:-c|--current)$/)),
  // These ask another machine, even if a wrapper script looks harmless.
  ...each('curl wget ping ssh dig nc', () => undefined),
  ...Object.entries<Rule>({
    id: exactly(/^(?:-[ugnr]+ ?)*$/),
    uname: oneOf(exactly(/^(?:-[mprsvio]+ ?)*$/), exactly(/^-[anmrs]+$/, HOSTNAME)),
    lsb_release: exactly(/^(?:-[acdirs]+ ?)+$/, { kind: 'file', path: '/etc/os-release' }),
    sw_vers: exactly(/^(?:-\w+)?$/),
    sysctl: oneOf(
      exactly(/^(?:-n )?hw\.(?:ncpu|memsize|model|(?:logical|physical)cpu)$/),
      exactly(/^(?:-n )?vm\.loadavg$/, METER),
    ),
    nproc: exactly(/^(?:--all)?$/),
    which,
    ls,
    uptime: exactly(/^$/, METER),
    free: exactly(/^(?:-[bkmgh])?$/, METER),
    top: exactly(/^(?:-b ?-?n ?1|-n ?1 -b)$/, METER),
    date: (args) =>
      args.every((one) => isKnown(one) && /^(?:\+|-u$|--utc$)/.test(one)) ? [METER] : undefined,
    hostname: oneOf(exactly(/^(?:-s|--short)?$/, HOSTNAME), exactly(/^-I$/, NETWORK)),
    ifconfig: addresses(/^(?:-a|\w[\w.-]*)?$/),
    ip: oneOf(
      addresses(/^(?:-[46] )?a(?:ddr(?:ess)?)?(?: s(?:how)?(?: (?:dev )?\w[\w.-]*)?)?$/),
      exactly(
        /^(?:-[46] )?-br(?:ief)? (?:-[46] )?a(?:ddr(?:ess)?)?(?: show (?:dev )?\w[\w.-]*)?$/,
        NETWORK,
      ),
      exactly(/^(?:-4 )?r(?:oute)?(?: show(?: default)?| get [\d.]+)?$/, NETWORK),
    ),
    ipconfig: exactly(/^getifaddr \w+$/, NETWORK),
    iwgetid: exactly(/^(?:\w+ )?(?:-r|--raw)?$/, NETWORK),
    kubectl: kube(
      /^config (?:current-context|get-contexts|view(?: --minify)?(?: (?:-o|--output)[ =]jsonpath=[{}\w.[\]]+)?)$/,
    ),
    docker: fromFiles(/^context show$/, 'DOCKER_CONFIG', '/.docker', '/config.json'),
    df,
    git,
    gitmux,
    tmux,
  }),
]);
