import type { Need } from '../needs';
import { isKnown, type Argument } from '../values';
import { readAwk } from './awk';
import { exactly, parseFlags, type Rule } from './flags';
import { namesDigits, type TextProgram } from './patterns';
import { readSed } from './sed';

// Programs that print a changed copy of their input.

const BRANCH: Need = { kind: 'branch' };

function reading(files: readonly Argument[], ...more: Need[]): Need[] | undefined {
  if (!files.every(isKnown)) return undefined;
  const paths = files.length > 0 ? files : ['-'];
  return [
    ...more,
    ...paths.map((path): Need => (path === '-' ? { kind: 'stdin' } : { kind: 'file', path })),
  ];
}

const filter =
  (spec: string, ...more: Need[]): Rule =>
  (args) => {
    const call = parseFlags(args, spec);
    return call && reading(call.operands, ...more);
  };

/** Its programs are the values of `-e`, or else its first operand. */
const withProgram =
  (spec: string, read: (program: string) => TextProgram | undefined): Rule =>
  (args) => {
    const call = parseFlags(args, spec);
    if (!call) return undefined;
    const files = [...call.operands];
    const programs: (Argument | undefined)[] = call.has('e') ? call.valuesOf('e') : [files.shift()];
    const program = programs.every(isKnown) ? read(programs.join('\n')) : undefined;
    if (!program) return undefined;
    const canBranch = program.canBranch || call.valuesOf('F').some((one) => /\d/.test(String(one)));
    return program.readsNothing ? [] : reading(files, ...(canBranch ? [BRANCH] : []));
  };

const grep = withProgram(
  'EFGPachilnoqsvwxe:m:A:B:C: color color: only-matching count quiet',
  (pattern) => ({
    canBranch: namesDigits(pattern),
  }),
);

const tr: Rule = (args) => {
  const touchesDigits = args.some((one) => !isKnown(one) || /\d|digit|alnum/.test(one));
  return [{ kind: 'stdin' }, ...(touchesDigits ? [BRANCH] : [])];
};

/** A second operand would be its output file. */
const uniq: Rule = (args) => {
  const call = parseFlags(args, 'cdiu');
  return call && call.operands.length < 2 ? reading(call.operands, BRANCH) : undefined;
};

const JQ_PATH = /^(?:\.[\w[\]-]*|length|keys|first|last|[ |,])+$/;
const jq = withProgram('+cjr', (path) => (JQ_PATH.test(path) ? { canBranch: true } : undefined));

const each = (names: string, rule: Rule) => names.split(' ').map((name) => [name, rule] as const);

export const FILTERS = [
  ...each('cat rev tac', filter('')),
  ...each('md5sum sha1sum sha256sum base64', filter('', BRANCH)),
  ...each('head tail', filter('#qn:c: lines: bytes:')),
  ...each('grep egrep fgrep', grep),
  ...each('awk gawk mawk nawk', withProgram('+F:v:', readAwk)),
  ...each('sed', withProgram('nEre:', readSed)),
  ...each('cut', filter('sb:c:d:f: delimiter: fields: characters: complement output-delimiter:')),
  ...each('paste', filter('sd:')),
  ...each('wc', filter('clmw lines')),
  ...each('sort', filter('bfhnruVk:t:', BRANCH)),
  ...each('tr', tr),
  ...each('uniq', uniq),
  ...each('jq', jq),
  ...each('bc', exactly(/^(?:-l)?$/, { kind: 'stdin' }, BRANCH)),
  ...each('xargs', exactly(/^(?:-n ?\d+ ?)?(?:echo|basename)?$/, { kind: 'stdin' })),
];
