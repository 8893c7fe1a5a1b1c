/** The 16 colours of a sample terminal, and its default text and background. */
const BASIC = ['1d1f21', 'e06c75', '98c379', 'e5c07b', '61afef', 'c678dd', '56b6c2', 'c5c8c6'];
const DEFAULTS = { Fg: '#c5c8c6', Bg: '#1d1f21' };

const hex = (channels) => `#${Buffer.from(channels).toString('hex')}`;

function colorOf(cell, layer) {
  if (cell[`is${layer}Default`]()) return DEFAULTS[layer];
  const value = cell[`get${layer}Color`]();
  if (cell[`is${layer}RGB`]()) return `#${value.toString(16).padStart(6, '0')}`;
  if (value < 16) return `#${BASIC[value % 8]}`;
  if (value >= 232) return hex(Array(3).fill(8 + 10 * (value - 232)));
  const levels = [36, 6, 1].map((step) => Math.floor((value - 16) / step) % 6);
  return hex(levels.map((level) => level && 55 + 40 * level));
}

/** A row of a client's screen, with the colours that each cell is painted in. */
export function painted({ terminal }, row = terminal.rows - 1) {
  const { active } = terminal.buffer;
  const line = active.getLine(active.baseY + row);
  return Array.from({ length: terminal.cols }, (_, column) => {
    const cell = line.getCell(column);
    const [fg, bg] = (cell.isInverse() ? ['Bg', 'Fg'] : ['Fg', 'Bg']).map((layer) =>
      colorOf(cell, layer),
    );
    return { text: cell.getChars() || ' ', fg, bg, bold: !!cell.isBold() };
  });
}
