// Draws the README's picture: each preset in a real tmux, on a sample machine and repository.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Forge, run } from '../e2e/support/forge.mjs';
import { ROOT, Sandbox } from '../e2e/support/sandbox.mjs';
import { until } from '../e2e/support/until.mjs';

const COLUMNS = 120;
const CELL = { width: 8.4, height: 22, gap: 12 };
const BASIC = ['000000', 'cd3131', '0dbc79', 'e5e510', '2472c8', 'bc3fbc', '11a8cd', 'e5e5e5'];

/** xterm's 256 colours. */
function colorOf(index, fallback) {
  if (index < 0) return fallback;
  if (index < 16) return `#${BASIC[index % 8]}`;
  const cube = [36, 6, 1]
    .map((step) => Math.floor((index - 16) / step) % 6)
    .map((level) => level && 55 + 40 * level);
  return `rgb(${index < 232 ? cube : Array(3).fill(8 + 10 * (index - 232))})`;
}

function drawCell({ text, fg, bg, bold }, column, top) {
  const [x, right] = [column, column + 1].map((n) => (n * CELL.width).toFixed(1));
  const [middle, bottom] = [top + CELL.height / 2, top + CELL.height];
  const fill = colorOf(fg, '#ddd');
  // The reader's browser has no Powerline font.
  const arrow = { '\ue0b0': [x, right], '\ue0b2': [right, x] }[text];
  let glyph = `<text x="${x}" y="${top + 16}" fill="${fill}"${bold ? ' font-weight="bold"' : ''}>&#${text.codePointAt(0)};</text>`;
  if (arrow) {
    glyph = `<path d="M${arrow[0]} ${top}L${arrow[1]} ${middle}L${arrow[0]} ${bottom}Z" fill="${fill}"/>`;
  }
  return {
    ground: `<rect x="${x}" y="${top}" width="${CELL.width + 0.6}" height="${CELL.height}" fill="${colorOf(bg, '#111')}"/>`,
    glyph: text === ' ' ? '' : glyph,
  };
}

async function capture(preset) {
  const box = new Sandbox();
  const forge = await new Forge().listen();
  try {
    const battery = 'sys/class/power_supply/BAT0';
    box.sysroot({
      'proc/stat': 'cpu  0 0 0 0',
      'proc/meminfo': 'MemTotal: 100 kB\nMemAvailable: 59 kB',
      [`${battery}/type`]: 'Battery',
      [`${battery}/capacity`]: 86,
    });
    const repo = box.repo('project', { branch: 'fix/login', remote: 'https://forge.example/o/r' });
    forge.set(
      'o/r',
      box.commit(repo),
      ['lint', 'unit', 'docs', 'e2e'].map((name) =>
        run(name, name === 'e2e' ? 'in_progress' : 'success'),
      ),
    );
    forge.pull('o/r', 482, { branch: 'fix/login', reviews: [{ by: 1, state: 'APPROVED' }] });
    box.write('project/file.txt', 'edited');
    box.config(forge.section());
    box.write(
      'home/.tmux.conf',
      `${readFileSync(join(ROOT, 'presets', `${preset}.tmux`), 'utf8')}run-shell -b 'statusd start'\n`,
    );
    const client = await box.attach(
      ['new', '-s', 'work', '-n', 'editor', ';', 'neww', '-d', '-n', 'server'],
      { cols: COLUMNS, cwd: repo },
    );
    await box.statusd(['mark', 'waiting', '--pane', '%1']);
    await until(() => /CPU/.test(client.status()));
    box.sysroot({ 'proc/stat': 'cpu  12 0 0 88' });
    await until(() => /12%/.test(client.status()));
    return client.cells();
  } finally {
    forge.close();
    await box.destroy();
  }
}

const lines = [];
for (const preset of ['minimal', 'developer', 'powerline']) lines.push(await capture(preset));
const cells = lines.flatMap((line, row) =>
  line.map((cell, column) => drawCell(cell, column, row * (CELL.height + CELL.gap))),
);
const size = `0 0 ${Math.floor(COLUMNS * CELL.width)} ${lines.length * (CELL.height + CELL.gap) - CELL.gap}`;
writeFileSync(
  join(ROOT, 'docs/status-line.svg'),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${size}" font-family="DejaVu Sans Mono,Menlo,monospace" font-size="14">\n` +
    `${cells.map(({ ground }) => ground).join('')}\n${cells.map(({ glyph }) => glyph).join('')}\n</svg>\n`,
);
