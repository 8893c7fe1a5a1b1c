import { Forge } from '../e2e/support/forge.mjs';
import { sampleServer } from '../e2e/support/sample-line.mjs';
import { TMUX } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';
import {
  cpuMs,
  heapKiB,
  inSandbox,
  interleave,
  median,
  printTable,
  ROUNDS,
  spread,
} from './measure.mjs';

const COLUMNS = 100;
const THEME = 'set -g @statusd-theme catppuccin';
const WITH_ICONS = ['separator round', 'icons nerd', 'tabs-style two-tone', 'tabs-icons on'];
const LINES = {
  default: THEME,
  'two-tone, icons': [THEME, ...WITH_ICONS.map((one) => `set -g @statusd-${one}`)].join('\n'),
};
const WINDOW_COUNTS = [1, 9, 30, 100];
/** The two servers take turns, since the machine's speed drifts by more than they differ. */
const [TURNS, REDRAWS_A_TURN] = [20, 50];

async function startServer(box, forge, conf, windows) {
  const sample = await sampleServer(box, forge, conf);
  sample.open(windows);
  const client = await box.attach(undefined, { cols: COLUMNS });
  await until(() => !conf || client.status().includes('●1'));
  const pid = box.serverPid();
  async function cost(command) {
    const file = box.write('redraws', `${command}\nrun-shell -d 0.001\n`.repeat(REDRAWS_A_TURN));
    const before = cpuMs(pid);
    await box.run(TMUX, ['-S', box.socket, 'source-file', file]);
    return ((cpuMs(pid) - before) * 1000) / REDRAWS_A_TURN;
  }
  /** The CPU microseconds for one redraw, less those for the pause after it. */
  const turn = async () => (await cost(`refresh-client -S -t ${client.name}`)) - (await cost(''));
  await interleave(3, { turn });
  return { turn, heap: () => heapKiB(pid) };
}

async function compare(ownBox, themedBox, conf, windows) {
  const forges = [await new Forge().listen(), await new Forge().listen()];
  const own = await startServer(ownBox, forges[0], '', windows);
  const themed = await startServer(themedBox, forges[1], conf, windows);
  const before = themed.heap();
  const times = await interleave(TURNS, { own: own.turn, themed: themed.turn });
  for (const forge of forges) forge.close();
  const [ownTime, themedTime] = [median(times.own), median(times.themed)];
  return [ownTime, themedTime, themedTime / ownTime, themed.heap() - before];
}

export async function redraw() {
  const rows = [];
  for (const [name, conf] of Object.entries(LINES)) {
    for (const windows of WINDOW_COUNTS) {
      const round = () =>
        inSandbox((own) => inSandbox((themed) => compare(own, themed, conf, windows)));
      const { round: results } = await interleave(ROUNDS, { round });
      const cells = results[0].map((_, i) => spread(results.map((result) => result[i])));
      rows.push([name, windows, ...cells]);
    }
  }
  printTable(
    ['line', 'windows', "µs, tmux's own line", 'µs, a theme', 'ratio', 'KiB of growth'],
    rows,
  );
}
