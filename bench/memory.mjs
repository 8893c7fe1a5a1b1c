import { once } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Forge } from '../e2e/support/forge.mjs';
import { choose } from '../e2e/support/sample-line.mjs';
import { openSocket, statusOf } from '../e2e/support/socket.mjs';
import { until } from '../e2e/support/until.mjs';
import { floor, project, SIX_VALUES } from './contenders.mjs';
import {
  figure,
  fullScreen,
  heapKiB,
  inSandbox,
  median,
  printTable,
  residentMiB,
  ROUNDS,
  SCREEN,
  spread,
} from './measure.mjs';

const SETTLE_MS = 30_000;

async function floorProcess(box) {
  floor.start(box);
  await box.attach(undefined, SCREEN);
  await sleep(SETTLE_MS);
  return residentMiB(box.pids(/floor\.cjs/)[0]);
}

async function daemon(box, tls) {
  const forge = await new Forge().listenOverTls(box);
  box.config(forge.section('github', 'ca_file = "~/ca.pem"'));
  fullScreen(box, SIX_VALUES, { cwd: tls ? project(box, forge) : box.repo('repo') });
  const client = await box.attach(undefined, SCREEN);
  await until(() => client.status().includes(tls ? '✓1' : 'main'));
  await sleep(SETTLE_MS);
  forge.close();
  return residentMiB(box.daemons()[0]);
}

export async function memory() {
  const repeated = (measure) =>
    Promise.all(Array.from({ length: ROUNDS }, () => inSandbox(measure)));
  const [least, plain, tls] = await Promise.all([
    repeated(floorProcess),
    repeated((box) => daemon(box, false)),
    repeated((box) => daemon(box, true)),
  ]);
  const row = (name, values) => [name, spread(values), figure(median(values) - median(least))];
  printTable(
    ['resident after 30 s', 'MiB', 'over the floor'],
    [
      row('the floor', least),
      row('the daemon, six values', plain),
      row('the same, with TLS in use', tls),
    ],
  );
}

/** A day has this many ticks of 2 s. */
const WRITES_A_DAY = 43_200;
const WRITES_A_SWITCH = 10;

/**
 * Each value is a batch of its own. The names take turns, since one that floods is throttled. A
 * window switch has the daemon ask all that a periodic look does, and more.
 */
export const serverMemory = () =>
  inSandbox(async (box) => {
    const names = Array.from({ length: 200 }, (_, i) => `v${i}x`);
    box.config(`quiet = true\npublish = ${JSON.stringify(names)}`);
    fullScreen(box, '#{@v0x}#{@git_branch}');
    box.tmux('new-window', '-d');
    const client = await box.attach(undefined, SCREEN);
    const [connection, log] = [await openSocket(box), await openSocket(box)];
    for (const key of names) await connection.request({ op: 'put', key, data: 'first' });
    await log.request({ op: 'tail', protocol: true });
    let [batches, events] = [0, 0];
    log.socket.on('data', (chunk) => {
      batches += String(chunk).match(/ end \d+\\n/g)?.length ?? 0;
      events += String(chunk).match(/"changed"/g)?.length ?? 0;
      log.replies.length = 0;
    });
    const rows = [];
    for (let writes = 0; writes <= 2 * WRITES_A_DAY; writes++) {
      const before = batches;
      if (writes % WRITES_A_SWITCH === 0) client.type('\x02n');
      await connection.request({ op: 'put', key: names[writes % names.length], data: writes });
      while (batches === before) await once(log.socket, 'data');
      if (writes % (WRITES_A_DAY / 2) === 0) {
        rows.push([writes, batches, events, residentMiB(box.serverPid())].map(figure));
      }
    }
    printTable(['writes', 'batches', 'switches', 'the tmux server, MiB'], rows);
  });

const REPORT_HEAP = `
  require('v8').setFlagsFromString('--expose-gc');
  process.on('SIGUSR2', () => {
    require('vm').runInNewContext('gc')();
    require('fs').writeFileSync(process.env.SANDBOX + '/heap', String(process.memoryUsage().heapUsed));
  });`;

export const soak = () =>
  inSandbox(async (box) => {
    box.env.NODE_OPTIONS = `--require ${box.write('heap.cjs', REPORT_HEAP)}`;
    const repo = box.repo('repo');
    fullScreen(box, '#{@n} #{@git}');
    const client = await box.attach(undefined, SCREEN);
    const connection = await openSocket(box);
    const [pid] = box.daemons();
    const rows = [];
    const note = async (when, collect = true) => {
      const resident = residentMiB(pid);
      box.write('heap', '');
      if (collect) process.kill(pid, 'SIGUSR2');
      const heap = collect && (await until(() => Number(box.read('heap')) || undefined));
      const counts = [
        resident,
        fs.readdirSync(`/proc/${pid}/fd`).length,
        (await statusOf(box)).file_watches,
      ];
      rows.push([when, heap ? figure(heap / 2 ** 20) : '', ...counts.map(figure)]);
    };
    await sleep(SETTLE_MS);
    await note('at first', false);
    for (let quarter = 1; quarter <= 4; quarter++) {
      for (let batch = 0; batch < 250; batch++) {
        await Promise.all(
          Array.from({ length: 1000 }, (_, i) =>
            connection.request({ op: 'put', key: 'n', data: `${batch}.${i}` }),
          ),
        );
        for (let i = 0; i < 10; i++) {
          const path = box.mkdir(`${i % 2 ? repo : 'plain'}/${quarter}/${batch}/${i}`);
          await connection.request({ op: 'get', key: 'git.branch', path });
          if (i < 2 && batch % 10 === 0) client.type(`cd ${path}\r`);
        }
      }
      await note(
        `${figure(250_000 * quarter)} updates, ${figure(2500 * quarter)} directories`,
        false,
      );
    }
    await sleep(60_000);
    await note("after a minute's rest");
    printTable(['the daemon', 'live heap MiB', 'resident MiB', 'descriptors', 'watches'], rows);
  });

/** How much the server grows for each restart of the daemon, and for each switch of theme. */
export async function growth() {
  const themes = ['gruvbox', 'nord', 'catppuccin'];
  const actions = {
    restart: (box) => box.statusd(['restart']),
    'theme switch': (box, i) => choose(box, { theme: themes[i % themes.length] }),
  };
  const [warmUp, count] = [6, 30];
  const rows = [];
  for (const [name, act] of Object.entries(actions)) {
    await inSandbox(async (box) => {
      box.server('', { conf: 'set -g @statusd-theme catppuccin', cwd: box.repo('repo') });
      const client = await box.attach();
      let before;
      for (let i = 0; i < warmUp + count; i++) {
        if (i === warmUp) before = heapKiB(box.serverPid());
        await act(box, i);
        await until(() => /GIT.*CPU/.test(client.status()));
        // The daemon writes its undo commands a moment later.
        await sleep(200);
      }
      rows.push([name, figure((heapKiB(box.serverPid()) - before) / count)]);
    });
  }
  printTable(['the server grows by', 'KiB for each'], rows);
}
