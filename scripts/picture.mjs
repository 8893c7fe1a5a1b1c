// Draws the README's picture and recording, and the gallery, from a real tmux on a sample machine and repository.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Forge } from '../e2e/support/forge.mjs';
import { painted } from '../e2e/support/painted.mjs';
import { choose, sampleServer } from '../e2e/support/sample-line.mjs';
import { ROOT, Sandbox } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';
import { record } from './picture/record.mjs';
import { recordingOf, svgOf } from './picture/svg.mjs';

const COLUMNS = 130;
const SETTLE_MS = 400;
const SHORT_LINE = 'git ci pr cpu time';

const box = new Sandbox();
const forge = await new Forge().listen();
let client;

/** The line once it has stopped changing. */
async function capture(title, settings, cols = COLUMNS) {
  client.terminal.resize(cols, client.terminal.rows);
  client.child.resize(cols, client.terminal.rows);
  await choose(box, { theme: 'catppuccin-mocha', right: SHORT_LINE, ...settings });
  await until(async () => {
    const { bytes } = client;
    await sleep(SETTLE_MS);
    return client.bytes === bytes;
  });
  return { title, cells: painted(client) };
}

/** The first word of each line that `statusd themes` draws. */
async function listed(...args) {
  const { stdout } = await box.statusd(['themes', ...args]);
  return stdout.match(/^\S+(?= +\S* +1 vim)/gm);
}

async function draw(file, lines) {
  const rows = [];
  for (const line of lines) rows.push(await capture(...line));
  writeFileSync(join(ROOT, 'docs', file), svgOf(rows));
}

try {
  mkdirSync(join(ROOT, 'docs/gallery'), { recursive: true });
  const sample = await sampleServer(box, forge, 'set -g @statusd-theme catppuccin-mocha');
  client = await box.attach(undefined, { cols: 200 });
  await sample.load(client);
  sample.open(3);
  await box.statusd(['mark', 'waiting', '--pane', '%2']);

  await draw('status-line.svg', [
    ['', { separator: 'round' }],
    ['', { separator: 'arrow', theme: 'tokyo-night' }],
    ['', { separator: 'plain', theme: 'gruvbox' }],
    ['', { separator: 'slant', theme: 'rose-pine-dawn' }],
  ]);
  const separators = await listed('nord');
  await draw(
    'gallery/separators.svg',
    separators.map((separator) => [separator, { separator }]),
  );
  const themes = await listed();
  await draw(
    'gallery/themes.svg',
    themes.map((theme) => [theme, { theme, separator: 'round' }]),
  );
  sample.open(9);
  const whole = { separator: 'plain', right: undefined };
  await draw(
    'gallery/widths.svg',
    [200, 160, 120, 80, 60, 40].map((cols) => [`${cols} columns`, whole, cols]),
  );
} finally {
  forge.close();
  await box.destroy();
}

const [stage, stageForge] = [new Sandbox(), await new Forge().listen()];
try {
  writeFileSync(join(ROOT, 'docs/recording.svg'), recordingOf(await record(stage, stageForge)));
} finally {
  stageForge.close();
  await stage.destroy();
}
