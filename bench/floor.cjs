// The least that a Node daemon on a link with no session can cost: `node floor.cjs TMUX SOCKET FOLDER`.
// Every 2 s it reads three files in /proc, and sends one batch that writes a value and asks what has changed.
const { execFileSync, spawn } = require('node:child_process');
const { closeSync, constants, openSync, readSync, writeFileSync, writeSync } = require('node:fs');

const [tmux, socket, folder] = process.argv.slice(2);
const TICK_MS = 2000;
const NESTING = 4;
const ASKED = `#{client_name} #{client_activity} #{window_activity} #{pane_id} #{pane_current_path}
  #{pane_current_command} #{status-right} #{status-left}`.replace(/\s+/g, '\t');

// With one FIFO alone, two batches could be read as one.
const fifos = ['even', 'odd'].map((name) => `${folder}/${name}`);
execFileSync('mkfifo', fifos);
let sourced = fifos;
for (let depth = 0; depth < NESTING; depth++) {
  const file = `${folder}/loop${depth}`;
  writeFileSync(file, sourced.map((path) => `source-file ${path}\n`).join(''));
  sourced = Array(16).fill(file);
}
const client = spawn(tmux, ['-u', '-N', '-S', socket, 'source-file', sourced[0]]);
client.on('exit', () => process.exit()).stdout.on('data', (reply) => String(reply).split('\t'));

const descriptors = ['stat', 'meminfo', 'loadavg'].map((name) => openSync(`/proc/${name}`, 'r'));
const buffer = Buffer.alloc(4096);
function firstNumber(descriptor) {
  const size = readSync(descriptor, buffer, 0, buffer.length, 0);
  return /\d+/.exec(buffer.toString('latin1', 0, size))[0];
}

let ticks = 0;
setInterval(() => {
  const [value] = descriptors.map(firstNumber);
  const fifo = openSync(fifos[ticks++ % 2], constants.O_WRONLY | constants.O_NONBLOCK);
  writeSync(fifo, `set-environment -gh @x ${value} ; list-clients -F '${ASKED}'\n`);
  closeSync(fifo);
}, TICK_MS);
