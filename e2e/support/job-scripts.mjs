// Generates shell scripts with side effects and inputs that are easy to overlook.
import fc from 'fast-check';

/** They read `~/one`, `~/two`, `~/dir/one`, or `one` in the directory where the job starts. */
const READS = [
  'cat ~/one',
  'cat one',
  'cat "$f"',
  'head -n 1 <~/two',
  'grep -h . ~/dir/*',
  'sed -n p "$HOME/two"',
  "awk '{print $2}' ~/one",
  'awk \'BEGIN{getline x <"one"; print x}\'',
  'sed "r $HOME/two" /dev/null ~/one',
  'read -r a b <~/two; echo "$b"',
  'echo "$(cat ~/dir/one)"',
  'grep -f ~/two ~/one',
  'sort ~/two ~/one | tail -n 1',
  'echo constant',
];
const CHANGES = [
  'f=~/one',
  'f=~/two',
  'cd ~/dir',
  'cd',
  'cd nowhere',
  'set -- ~/two',
  'f=${1:-one}',
  'export f',
];
/** Each adds a line to `~/log`, or creates it. */
const WRITES = [
  'echo x >>~/log',
  'echo x | tee -a ~/log >/dev/null',
  "echo x | awk -v L=$HOME/log '{print >> L}'",
  'echo x | sed -n "w $HOME/log"',
  'echo x | sort -o ~/log',
  'uniq ~/one ~/log',
  'timeout -s KILL 5 sh -c "echo x >>~/log"',
  'c=touch; $c ~/log',
  ': "${unset:-$(touch ~/log)}"',
];
const AROUND = [
  'BODY',
  'BODY',
  'if [ -f ~/one ]; then BODY; fi',
  'if [ -f ~/absent ]; then f=~/dir/one; else BODY; fi',
  '[ -s ~/two ] && { BODY; }',
  'false || { BODY; }',
  '(BODY)',
  'g() { BODY; }; g',
  'g() { local f; [ -f ~/one ] && return; BODY; }; g',
  'for i in 1 2; do cat "${f:-/dev/null}"; BODY; done',
  'echo 1 | while read -r i; do BODY; done',
  'case $(uname) in Plan9) ;; *) BODY ;; esac',
  'x=$(BODY); echo "$x"',
];

const from = (lines, weight) => ({ arbitrary: fc.constantFrom(...lines), weight });
const step = fc
  .tuple(fc.oneof(from(READS, 5), from(CHANGES, 4), from(WRITES, 1)), fc.constantFrom(...AROUND))
  .map(([line, around]) => around.replace('BODY', () => line));

export const scripts = fc.record({
  shell: fc.constantFrom('sh', 'bash'),
  body: fc
    .tuple(fc.array(step, { minLength: 1, maxLength: 3 }), fc.constantFrom(...READS))
    .map(([steps, last]) => ['f=~/one', ...steps, last].join('\n')),
});
