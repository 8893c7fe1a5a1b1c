import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Sandbox } from '../e2e/support/sandbox.mjs';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);
export const WINDOW_MS = 1000 * Number(process.env.BENCH_SECONDS ?? 16);
export const SCREEN = { cols: 200, rows: 50 };

const proc = (path) => {
  try {
    return fs.readFileSync(`/proc/${path}`, 'utf8');
  } catch {
    return '';
  }
};

/** A process's own CPU time, to the nanosecond, plus that of its ended children, to 10 ms. */
export function cpuMs(pid) {
  const threads = fs.existsSync(`/proc/${pid}`) ? fs.readdirSync(`/proc/${pid}/task`) : [];
  const own = threads.reduce(
    (total, id) => total + Number(proc(`${pid}/task/${id}/schedstat`).split(' ')[0]) / 1e6,
    0,
  );
  const fields = proc(`${pid}/stat`).split(') ').at(-1).split(' ');
  return own + 10 * (Number(fields[13] ?? 0) + Number(fields[14] ?? 0));
}

export const residentMiB = (pid) =>
  Number(/VmRSS:\s+(\d+)/.exec(proc(`${pid}/status`))?.[1] ?? 0) / 1024;
/** Memory that a process has allocated and used. Unlike the resident size, it leaves out code. */
export const heapKiB = (pid) => Number(/RssAnon:\s+(\d+)/.exec(proc(`${pid}/status`))?.[1] ?? 0);
export const forks = () => Number(/^processes (\d+)/m.exec(proc('stat'))[1]);
export const sum = (values) => values.reduce((a, b) => a + b, 0);

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}

export const figure = (n) =>
  n >= 100 || Number.isInteger(n)
    ? Math.round(n).toLocaleString('en')
    : n.toPrecision(n >= 1 ? 3 : 2);

/** The median, then the least and the greatest. */
export const spread = (values) =>
  `${figure(median(values))} (${figure(Math.min(...values))}–${figure(Math.max(...values))})`;
export const ratio = (a, b) => `${(median(a) / median(b)).toFixed(2)}×`;

export function printTable(header, rows) {
  console.log(
    `\n${[header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n')}`,
  );
}

export async function inSandbox(use) {
  const box = new Sandbox();
  try {
    return await use(box);
  } finally {
    await box.destroy();
  }
}

/** A server whose pane is full of text, and whose status line has a clock. */
export function fullScreen(box, format, options = {}) {
  box.write(
    'text',
    `${'The quick brown fox jumps over the lazy dog. '.repeat(5).slice(0, 175)}\n`.repeat(
      SCREEN.rows,
    ),
  );
  const conf = `set -g status-interval 2\nset -g default-size 200x49\nset -g default-command 'cat ${box.path('text')}; exec ${options.shell ?? 'sh'}'\n${options.conf ?? ''}`;
  box.server(`${format} %H:%M:%S`, { ...options, conf });
}

/** Waits, keeping the machine's load uneven so that a CPU figure changes on nearly every tick. */
export async function underUnevenLoad(ms) {
  for (const end = performance.now() + ms; performance.now() < end; await sleep(40)) {
    const busy = [1, 12, 5, 18, 8][Math.floor(Date.now() / 2000) % 5];
    for (const until = performance.now() + busy; performance.now() < until;);
  }
}

/** Milliseconds from `act` until the client receives `text`. */
export function timeToScreen(client, text, act) {
  return new Promise((done, fail) => {
    let seen = '';
    let started = performance.now();
    const timer = setTimeout(() => fail(new Error(`${text} never reached the screen`)), 20_000);
    const listener = client.child.onData((data) => {
      seen = seen.slice(-100) + data;
      if (!(text instanceof RegExp ? text.test(seen) : seen.includes(text))) return;
      done(performance.now() - started);
      clearTimeout(timer);
      listener.dispose();
    });
    started = performance.now();
    act();
  });
}

/** Runs each of the named measurements in turn, `count` times over. */
export async function interleave(count, measurements) {
  const results = Object.fromEntries(Object.keys(measurements).map((name) => [name, []]));
  for (let round = 0; round < count; round++) {
    for (const [name, measure] of Object.entries(measurements)) {
      results[name].push(await measure(round));
    }
  }
  return results;
}
