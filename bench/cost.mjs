import { Forge } from '../e2e/support/forge.mjs';
import { until } from '../e2e/support/until.mjs';
import { CONTENDERS, project, SIX_VALUES } from './contenders.mjs';
import {
  cpuMs,
  figure,
  forks,
  fullScreen,
  inSandbox,
  interleave,
  printTable,
  ratio,
  residentMiB,
  ROUNDS,
  SCREEN,
  spread,
  sum,
  underUnevenLoad,
  WINDOW_MS,
} from './measure.mjs';

const WARM_UP_MS = 3000;
/** V8 gives back the memory of start-up once, some seconds in. That is no running cost. */
const NODE_WARM_UP_MS = 35_000;
/** With a larger heap that comes later, and costs as much as seven idle minutes. */
const SCALE_WARM_UP_MS = 60_000;
/** Some of a daemon's work comes only every 30 s. A shorter window would miss it, or give it too much weight. */
const NODE_WINDOW_MS = 2 * WINDOW_MS;

/** Per minute, over every process in the sandbox. */
async function observe(box, client, warmUp, windowMs) {
  await underUnevenLoad(warmUp);
  const isTmux = ({ pid, args }) => pid === client.child.pid || / new-session -d /.test(args);
  const snapshot = () => {
    const all = box.processes();
    const cpu = (some) => sum(some.map(({ pid }) => cpuMs(pid)));
    return {
      cpu: cpu(all),
      tmux: cpu(all.filter(isTmux)),
      daemon: sum(box.daemons().map(cpuMs)),
      forks: forks(),
      bytes: client.bytes,
    };
  };
  const before = snapshot();
  await underUnevenLoad(windowMs);
  const after = snapshot();
  const helpers = box.processes().filter((one) => !isTmux(one) && one.args !== 'sh');
  const perMinute = Object.keys(after).map((key) => [
    key,
    ((after[key] - before[key]) * 60_000) / windowMs,
  ]);
  return {
    ...Object.fromEntries(perMinute),
    resident: sum(helpers.map(({ pid }) => residentMiB(pid))),
  };
}

const column = (runs, key) => runs.map((one) => one[key]);

export async function cost() {
  const chosen = Object.entries(CONTENDERS).filter(([name]) =>
    new RegExp(process.env.BENCH_ONLY ?? '').test(name),
  );
  const measure =
    ({ start, shows, meanwhile }) =>
    () =>
      inSandbox(async (box) => {
        await start(box);
        const client = await box.attach(undefined, SCREEN);
        await until(() => shows.test(client.status()));
        const hasNode = box.pids(/^\S*node /).length > 0;
        const stop = meanwhile?.(client);
        const times = hasNode ? [NODE_WARM_UP_MS, NODE_WINDOW_MS] : [WARM_UP_MS, WINDOW_MS];
        return observe(box, client, ...times).finally(stop);
      });
  const results = await interleave(
    ROUNDS,
    Object.fromEntries(
      chosen.filter(([, { skipped }]) => !skipped).map(([name, one]) => [name, measure(one)]),
    ),
  );
  const floorFor = (name) =>
    column(results[`the floor${name.endsWith('typing') ? ', typing' : ''}`] ?? [], 'cpu');
  printTable(
    [
      'per minute',
      'CPU ms',
      'of the floor',
      'of it in the daemon',
      'processes',
      'terminal bytes',
      'resident MiB',
    ],
    chosen.map(([name, { skipped }]) => {
      if (skipped) return [name, `skipped: ${skipped}`, '', '', '', '', ''];
      const of = (key) => column(results[name], key);
      const floor = floorFor(name);
      return [
        name,
        spread(of('cpu')),
        floor.length > 0 ? ratio(of('cpu'), floor) : '',
        sum(of('daemon')) ? spread(of('daemon')) : '',
        // The kernel counts them for the whole machine, so anything else that runs only adds.
        figure(Math.min(...of('forks'))),
        ...['bytes', 'resident'].map((key) => spread(of(key))),
      ];
    }),
  );
}

export async function scale() {
  const forge = await new Forge().listen();
  const measure = (clients, repositories, panes) => () =>
    inSandbox(async (box) => {
      box.config(forge.section());
      const repos = Array.from({ length: repositories }, (_, i) => project(box, forge, `repo${i}`));
      fullScreen(box, SIX_VALUES, { cwd: repos[0], start: false });
      const sessions = ['main', ...Array.from({ length: clients - 1 }, (_, i) => `s${i}`)];
      for (let i = 1; i < panes; i++) {
        const where =
          i < clients
            ? ['new-session', '-s', sessions[i]]
            : ['new-window', '-t', `${sessions[i % clients]}:`];
        box.tmux(...where, '-d', '-c', repos[i % repositories]);
      }
      const screens = [];
      for (const session of sessions) {
        screens.push(await box.attach(['attach', '-t', session], SCREEN));
      }
      await box.statusd(['start']);
      await until(() => screens.every((screen) => screen.status().includes('✓1')));
      return {
        ...(await observe(box, screens[0], SCALE_WARM_UP_MS, NODE_WINDOW_MS)),
        resident: residentMiB(box.daemons()[0]),
      };
    });
  const results = await interleave(ROUNDS, {
    '1 client, 1 pane': measure(1, 1, 1),
    '10 clients, 500 panes, 50 repositories': measure(10, 50, 500),
  });
  const [small] = Object.values(results);
  printTable(
    ['per minute', 'daemon CPU ms', 'of the first', 'daemon MiB'],
    Object.entries(results).map(([name, runs]) => [
      name,
      spread(column(runs, 'daemon')),
      ratio(column(runs, 'daemon'), column(small, 'daemon')),
      spread(column(runs, 'resident')),
    ]),
  );
  forge.close();
}
