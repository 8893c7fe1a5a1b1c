import { appendFileSync } from 'node:fs';

/**
 * Starts a program of this name in a new hidden window. It prints what `say` gives it.
 * It is a script for Node, as the agents from npm are.
 */
export function standIn(box, name, ...where) {
  box.standIns = (box.standIns ?? 0) + 1;
  const file = box.path(`${name}.${box.standIns}.said`);
  box.write(file, '');
  const source = `#!/usr/bin/env node
const fs = require('fs');
let at = 0;
const print = () => {
  const all = fs.readFileSync(process.env.SAID);
  process.stdout.write(all.subarray(at));
  at = all.length;
};
fs.watch(process.env.SAID, print);
print();
`;
  box.write(`bin/${name}`, source, 0o755);
  const pane = box.tmux(
    'new-window',
    '-dP',
    '-F',
    '#{pane_id}',
    '-n',
    name,
    '-e',
    `SAID=${file}`,
    ...where,
    `bash -c 'set -m; ${name}; exec sh'`,
  );
  const say = (text) => appendFileSync(file, text);
  return { pane, say, title: (text) => say(`\x1b]0;${text.padEnd(80)}\x07`) };
}
