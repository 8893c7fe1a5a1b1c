import { Forge } from '../e2e/support/forge.mjs';
import { sampleServer } from '../e2e/support/sample-line.mjs';
import { ROOT } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';
import { cpuMs, inSandbox, interleave, printTable, ROUNDS, spread } from './measure.mjs';

const REDRAWS = 500;
const LINES = {
  "tmux's own line": '',
  'a theme': 'set -g @statusd-theme catppuccin',
  'the preset before themes': `source-file ${ROOT}/e2e/support/earlier-preset.tmux`,
};
const SCREENS = [
  { windows: 1, cols: 200 },
  { windows: 9, cols: 200 },
  { windows: 9, cols: 60 },
];

/** The server's CPU microseconds for one redraw of the status line, less those for the pause after it. */
async function measure(box, conf, { windows, cols }) {
  const forge = await new Forge().listen();
  const sample = await sampleServer(box, forge, conf);
  sample.open(windows);
  const client = await box.attach(undefined, { cols });
  await until(() => !conf || box.tmux('show', '-g').includes('#482'));
  const server = box.serverPid();
  function cost(command) {
    const file = box.write('redraws', `${command}\nrun-shell -d 0.001\n`.repeat(REDRAWS));
    const before = cpuMs(server);
    box.tmux('source-file', file);
    return ((cpuMs(server) - before) * 1000) / REDRAWS;
  }
  const microseconds = cost(`refresh-client -S -t ${client.name}`) - cost('');
  forge.close();
  return microseconds;
}

export async function redraw() {
  const cases = Object.values(LINES).flatMap((conf) =>
    SCREENS.map((screen) => () => inSandbox((box) => measure(box, conf, screen))),
  );
  const results = Object.values(await interleave(ROUNDS, { ...cases }));
  printTable(
    ['µs for a redraw', ...SCREENS.map(({ windows, cols }) => `${windows} at ${cols} columns`)],
    Object.keys(LINES).map((name, row) => [
      name,
      ...SCREENS.map((_, column) => spread(results[row * SCREENS.length + column])),
    ]),
  );
}
