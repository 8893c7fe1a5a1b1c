// Draws the README's picture and recording, and the gallery, from a real tmux on a sample machine and repository.
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Forge } from '../e2e/support/forge.mjs';
import { painted } from '../e2e/support/painted.mjs';
import { choose, sampleServer } from '../e2e/support/sample-line.mjs';
import { ROOT, Sandbox, which } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';
import { LOOKS } from './picture/looks.mjs';
import { pngOf } from './picture/png.mjs';
import { record } from './picture/record.mjs';
import { recordingOf, svgOf } from './picture/svg.mjs';

const COLUMNS = 130;
const SETTLE_MS = 400;
/** A program must run this long before a tab shows it. */
const PROGRAM_MS = 5000;
const SAMPLE_MS = 3000;
const THEME = 'set -g @statusd-theme catppuccin-mocha';
const SHORT_LINE = 'git ci pr cpu time';

const write = (file, content) => writeFileSync(join(ROOT, 'docs', file), content);

async function inSandbox(work) {
  const [box, forge] = [new Sandbox(), await new Forge().listen()];
  try {
    await work(box, forge);
  } finally {
    forge.close();
    await box.destroy();
  }
}

/** A client of the sample server, with three windows, of which one is waiting. */
async function sampleClient(box, forge, conf) {
  const sample = await sampleServer(box, forge, conf);
  const client = await box.attach(undefined, { cols: 200 });
  await sample.load(client);
  sample.open(3);
  await box.statusd(['mark', 'waiting', '--pane', '%2']);
  return { sample, client };
}

/** The line at this width, once it has stopped changing. */
async function settled(client, cols = COLUMNS, row = undefined) {
  client.terminal.resize(cols, client.terminal.rows);
  client.child.resize(cols, client.terminal.rows);
  await until(async () => {
    const { bytes } = client;
    await sleep(SETTLE_MS);
    return client.bytes === bytes;
  });
  return painted(client, row);
}

async function drawLook({ file, conf }, box, forge) {
  const { client } = await sampleClient(box, forge, THEME);
  box.sysroot({ 'proc/uptime': '1090000' });
  box.tmux('source-file', box.write('look.conf', conf));
  await box.statusd(['start']);
  if (file !== LOOKS[0].file) await box.statusd(['mark', 'clear', '--pane', '%2']);
  // A program gives each tab its icon. These only have the names of real ones.
  for (const [pane, program] of ['vim', 'node', 'cargo'].entries()) {
    copyFileSync(which('cat'), box.path('home', program));
    box.tmux('send-keys', '-t', `%${pane}`, `exec ~/${program}`, 'Enter');
    await until(() => box.option('pane_current_command', `%${pane}`) === program);
  }
  await sleep(PROGRAM_MS);
  // A changed setting restarts the provider, which then needs a second sample.
  box.sysroot({ 'proc/stat': 'cpu  24 0 0 176' });
  await sleep(SAMPLE_MS);
  const row = box.option('status-position') === 'top' ? 0 : undefined;
  write(file, pngOf([{ cells: await settled(client, COLUMNS, row) }]));
}

async function drawThemes(box, forge) {
  const { sample, client } = await sampleClient(box, forge, THEME);
  /** The first word of each line that `statusd themes` draws. */
  const listed = async (...args) =>
    (await box.statusd(['themes', ...args])).stdout.match(/^\S+(?= +\S* +1 vim)/gm);
  async function draw(file, lines) {
    const rows = [];
    for (const [title, settings, cols] of lines) {
      await choose(box, { theme: 'catppuccin-mocha', right: SHORT_LINE, ...settings });
      rows.push({ title, cells: await settled(client, cols) });
    }
    write(file, svgOf(rows));
  }

  await draw('status-line.svg', [
    ['', { separator: 'round' }],
    ['', { separator: 'arrow', theme: 'tokyo-night' }],
    ['', { separator: 'plain', theme: 'gruvbox' }],
    ['', { separator: 'slant', theme: 'rose-pine-dawn' }],
  ]);
  await draw(
    'gallery/separators.svg',
    (await listed('nord')).map((separator) => [separator, { separator }]),
  );
  await draw(
    'gallery/themes.svg',
    (await listed()).map((theme) => [theme, { theme, separator: 'round' }]),
  );
  sample.open(9);
  const whole = { separator: 'plain', right: undefined };
  await draw(
    'gallery/widths.svg',
    [200, 160, 120, 80, 60, 40].map((cols) => [`${cols} columns`, whole, cols]),
  );
}

mkdirSync(join(ROOT, 'docs/gallery'), { recursive: true });
for (const look of LOOKS) await inSandbox((box, forge) => drawLook(look, box, forge));
await inSandbox(drawThemes);
await inSandbox(async (box, forge) =>
  write('recording.svg', recordingOf(await record(box, forge))),
);
