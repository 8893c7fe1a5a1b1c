// What a plugin costs: in the config but not shown, shown and idle, and yielding every second.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask } from '../e2e/support/socket.mjs';
import {
  cpuMs,
  fullScreen,
  heapKiB,
  inSandbox,
  interleave,
  printTable,
  residentMiB,
  ROUNDS,
  SCREEN,
  spread,
  sum,
  timeToScreen,
  WINDOW_MS,
} from './measure.mjs';

/** V8's full garbage collections after start-up can come over a minute later. */
const WARM_UP_MS = 120_000;
const SAMPLES = 15;

const plugin = (body) => `import { on } from 'node:events';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
export default { api: 1, fields: { text: '' }, async *watch({ path }) { ${body} } };`;
const ON_CHANGE = plugin(`const file = path + '/text';
  yield { text: 'ready' };
  for await (const _ of on(fs.watch(file), 'change')) yield { text: fs.readFileSync(file, 'utf8') };`);
const EACH_SECOND = plugin('for (let n = 0; ; n++) yield { text: n }, await sleep(1000);');

function start(box, source, format) {
  box.write('home/text', '');
  box.config(source ? `[plugin.p]\nmodule = "${box.write('p.mjs', source)}"` : '');
  fullScreen(box, `#{@hostname} ${format}`);
  return box.attach(undefined, SCREEN);
}

const cost = ([source, format]) =>
  inSandbox(async (box) => {
    await start(box, source, format);
    await sleep(WARM_UP_MS);
    const [daemon, hosts] = [box.daemons(), box.pids(/plugin-host\.js/)];
    const cpu = () => [sum(daemon.map(cpuMs)), sum(hosts.map(cpuMs))];
    const before = cpu();
    await sleep(2 * WINDOW_MS);
    const [daemonCpu, pluginCpu] = cpu().map((ms, i) => ((ms - before[i]) * 30_000) / WINDOW_MS);
    const resident = [daemon, hosts].map((pids) => sum(pids.map(residentMiB)));
    return [resident[0], daemonCpu, resident[1], sum(hosts.map(heapKiB)) / 1024, pluginCpu];
  });

const latency = () =>
  inSandbox(async (box) => {
    const client = await start(box, ON_CHANGE, '#{@p}');
    await timeToScreen(client, 'ready', () => {});
    const afterRest = (measure) => async (round) => (await sleep(600), measure(round));
    return interleave(SAMPLES, {
      'a change that the plugin watches, to the screen': afterRest((round) => {
        const text = String.fromCharCode(65 + round).repeat(8);
        return timeToScreen(client, text, () =>
          fs.writeFileSync(box.path('home/text'), text, { flag: 'r+' }),
        );
      }),
      'starting its process, to the first value': afterRest(async () => {
        const began = performance.now();
        await ask(box, { op: 'refresh', key: 'p' });
        await ask(box, { op: 'get', key: 'p.text' });
        return performance.now() - began;
      }),
      '`node -e 0`, for comparison': afterRest(() => {
        const began = performance.now();
        spawnSync(process.execPath, ['-e', '0'], { env: box.env });
        return performance.now() - began;
      }),
    });
  });

export async function plugins() {
  const contenders = {
    'no plugin': [undefined, ''],
    'one in the config, not shown': [ON_CHANGE, ''],
    'one that waits for events': [ON_CHANGE, '#{@p}'],
    'one that yields every second': [EACH_SECOND, '#{@p}'],
  };
  // They are nearly idle, so they can run side by side.
  const rounds = [];
  while (rounds.length < ROUNDS) {
    rounds.push(await Promise.all(Object.values(contenders).map(cost)));
  }
  printTable(
    [
      '',
      "the daemon's resident MiB",
      'its CPU ms a minute',
      "the plugin's resident MiB",
      'of which its own',
      'its CPU ms a minute',
    ],
    Object.keys(contenders).map((name, row) => [
      name,
      ...rounds[0][row].map((_, column) => spread(rounds.map((round) => round[row][column]))),
    ]),
  );
  printTable(
    ['from', 'ms'],
    Object.entries(await latency()).map(([name, times]) => [name, spread(times)]),
  );
}
