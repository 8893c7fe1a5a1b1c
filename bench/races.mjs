// Counts how often tmux fails at two things that depend on timing, with and without statusd.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { TMUX } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';
import { inSandbox, interleave, printTable, sum } from './measure.mjs';

const TRIES = Number(process.env.BENCH_TRIES ?? 2000);
const TRIES_PER_SERVER = 100;
const SETTLE_MS = 150;
const words = (line) => line.split(' ');

/** A server with one client, which shows a value if statusd is to run. */
async function attached(box, start) {
  box.server('#{@cpu_usage} #{@git_branch}', { start, cwd: box.mkdir('repo') });
  const client = await box.attach();
  await until(() => !start || /\[\d/.test(client.status()));
  return client;
}

/** Returns how many tries were made, and whether the last one crashed the server. */
async function detachAndSwitch(box, start, tries) {
  const staying = await attached(box, start);
  box.tmux(...words('new -ds other'));
  for (let made = 1; made <= tries; made++) {
    try {
      const leaving = await box.attach(words('new -t main ; set destroy-unattached on'));
      const target = made % 2 ? 'other' : 'main';
      box.tmux(
        ...words(
          `detach-client -t ${leaving.name} ; switch-client -c ${staying.name} -t ${target}:`,
        ),
      );
      await leaving.exited;
      box.serverPid();
    } catch (error) {
      if (box.serverRuns()) throw error;
      return { made, crashed: true };
    }
  }
  return { made: tries, crashed: false };
}

async function countCrashes(start, isLoaded) {
  const spin = () => spawn('sh', ['-c', 'while :; do :; done']);
  const load = Array.from({ length: isLoaded ? availableParallelism() : 0 }, spin);
  let crashes = 0;
  try {
    for (let left = TRIES; left > 0;) {
      const tries = Math.min(left, TRIES_PER_SERVER);
      const { made, crashed } = await inSandbox((box) => detachAndSwitch(box, start, tries));
      left -= made;
      crashes += Number(crashed);
    }
  } finally {
    for (const child of load) child.kill();
  }
  return crashes;
}

export async function crashes() {
  const rows = [];
  for (const [name, start] of Object.entries({ 'plain tmux': false, statusd: true })) {
    if (!new RegExp(process.env.BENCH_ONLY ?? '').test(name)) continue;
    rows.push([name, await countCrashes(start, false), await countCrashes(start, true)]);
  }
  printTable([`crashes in ${TRIES} tries`, 'idle machine', 'every core busy'], rows);
}

/** `tmux new` fails if it reaches the old server, which waits for its clients to leave. */
export async function restarts() {
  const tries = Math.ceil(TRIES / 10);
  const fails =
    (start, waiting = 0) =>
    () =>
      inSandbox(async (box) => {
        await attached(box, start);
        for (let i = 0; i < waiting; i++) box.run(TMUX, ['-S', box.socket, 'wait-for', 'never']);
        // Whatever has just started would compete for the processors.
        await sleep(SETTLE_MS);
        const line = '"$0" -S "$1" kill-server; "$0" -S "$1" -f /dev/null new -d';
        const shell = spawn('sh', ['-c', line, TMUX, box.socket], {
          env: box.env,
          stdio: 'ignore',
        });
        return Number((await once(shell, 'exit'))[0] !== 0);
      });
  const results = await interleave(tries, {
    'plain tmux': fails(false),
    'plain tmux, with three `tmux wait-for`': fails(false, 3),
    statusd: fails(true),
  });
  printTable(
    ['`tmux kill-server; tmux new`', `failures in ${tries} tries`],
    Object.entries(results).map(([name, runs]) => [name, sum(runs)]),
  );
}
