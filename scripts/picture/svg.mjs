const CELL = { width: 8.4, height: 22 };
const ROW = { gap: 10, title: 16 };

/** Powerline's glyphs in a cell of 1 by 1, since the reader's browser has no font for them. */
const OUTLINES = {
  '\ue0b0': 'M0 0L1 .5L0 1Z',
  '\ue0b2': 'M1 0L0 .5L1 1Z',
  '\ue0b4': 'M0 0A1 .5 0 0 1 0 1Z',
  '\ue0b6': 'M1 0A1 .5 0 0 0 1 1Z',
  '\ue0ba': 'M1 0V1H0Z',
  '\ue0bc': 'M0 0H1L0 1Z',
};

const xOf = (column) => Number((column * CELL.width).toFixed(1));
const escaped = (text) => text.replace(/[&<>]/g, (one) => `&#${one.codePointAt(0)};`);

/** The cells in runs that have the same key. */
function runs(cells, keyOf) {
  return cells.reduce((all, cell) => {
    if (all.length > 0 && keyOf(all.at(-1)[0]) === keyOf(cell)) all.at(-1).push(cell);
    else all.push([cell]);
    return all;
  }, []);
}

function drawLine(line) {
  const cells = line.map((cell, column) => ({ ...cell, x: xOf(column) }));
  const backgrounds = runs(cells, ({ bg }) => bg).map(
    (run) =>
      `<rect x="${run[0].x}" width="${xOf(run.length + 0.05)}" height="${CELL.height}" fill="${run[0].bg}"/>`,
  );
  const outlines = cells
    .filter(({ text }) => OUTLINES[text])
    .map(
      ({ text, x, fg }) =>
        `<path d="${OUTLINES[text]}" transform="matrix(${CELL.width + 0.6} 0 0 ${CELL.height} ${(x - 0.2).toFixed(1)} 0)" fill="${fg}"/>`,
    );
  // Each word is placed by itself, so that a font of another width cannot shift the line.
  const isLetter = ({ text }) => text !== ' ' && !OUTLINES[text];
  const words = runs(cells, (cell) => isLetter(cell) && cell.fg + cell.bold);
  const texts = words
    .filter(([first]) => isLetter(first))
    .map((run) => {
      const weight = run[0].bold ? ' font-weight="bold"' : '';
      const text = escaped(run.map((cell) => cell.text).join(''));
      return `<text x="${run[0].x}" y="16" fill="${run[0].fg}"${weight}>${text}</text>`;
    });
  return [...backgrounds, ...outlines, ...texts].join('');
}

/** Status lines, one below the other. Each is its painted `cells`, and may have a `title`. */
export function svgOf(rows) {
  let top = 0;
  const groups = rows.map(({ title, cells }) => {
    const heading = title ? `<text y="-5" font-size="11" fill="#888">${escaped(title)}</text>` : '';
    top += title ? ROW.title : 0;
    const group = `<g transform="translate(0 ${top})">${heading}${drawLine(cells)}</g>\n`;
    top += CELL.height + ROW.gap;
    return group;
  });
  const width = xOf(Math.max(...rows.map(({ cells }) => cells.length)));
  const font = 'font-family="DejaVu Sans Mono,Menlo,monospace" font-size="14"';
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${top - ROW.gap}" ${font}>\n${groups.join('')}</svg>\n`;
}
