const CELL = { width: 8.4, height: 22 };
const FONT = 'font-family="DejaVu Sans Mono,Menlo,monospace" font-size="14"';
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

function drawLine(line, iconOf = () => undefined) {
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
  const icons = cells.map(({ text, x, fg }) => {
    const path = !OUTLINES[text] && iconOf(text);
    return path ? `<path d="${path}" transform="translate(${x} 16)" fill="${fg}"/>` : '';
  });
  // Each word is placed by itself, so that a font of another width cannot shift the line.
  const isLetter = ({ text }) => text !== ' ' && !OUTLINES[text] && !iconOf(text);
  const words = runs(cells, (cell) => isLetter(cell) && cell.fg + cell.bold);
  const texts = words
    .filter(([first]) => isLetter(first))
    .map((run) => {
      const weight = run[0].bold ? ' font-weight="bold"' : '';
      const text = escaped(run.map((cell) => cell.text).join(''));
      return `<text x="${run[0].x}" y="16" fill="${run[0].fg}"${weight}>${text}</text>`;
    });
  return [...backgrounds, ...outlines, ...icons, ...texts].join('');
}

/** Status lines, one below the other. Each is its painted `cells`, and may have a `title`. */
export function svgOf(rows, iconOf) {
  let top = 0;
  const groups = rows.map(({ title, cells }) => {
    const heading = title ? `<text y="-5" font-size="11" fill="#888">${escaped(title)}</text>` : '';
    top += title ? ROW.title : 0;
    const group = `<g transform="translate(0 ${top})">${heading}${drawLine(cells, iconOf)}</g>\n`;
    top += CELL.height + ROW.gap;
    return group;
  });
  const width = xOf(Math.max(...rows.map(({ cells }) => cells.length)));
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${top - ROW.gap}" ${FONT}>\n${groups.join('')}</svg>\n`;
}

/** A screen that plays in a loop. Each frame has the painted cells of its `rows`, and lasts `ms`. */
export function recordingOf(frames) {
  const total = frames.reduce((sum, { ms }) => sum + ms, 0);
  const lines = [...new Set(frames.flatMap(({ rows }) => rows.map((row) => drawLine(row))))];
  let start = 0;
  const groups = frames.map(({ rows, ms }, index) => {
    const times = [0, start / total, (start += ms) / total].map((time) => time.toFixed(4));
    const uses = rows.map(
      (row, y) => `<use href="#l${lines.indexOf(drawLine(row))}" y="${y * CELL.height}"/>`,
    );
    const animation = `<animate attributeName="visibility" values="hidden;visible;hidden" keyTimes="${times.join(';')}" calcMode="discrete" dur="${total}ms" repeatCount="indefinite"/>`;
    // A viewer that does not animate shows the last frame.
    const visibility = index === frames.length - 1 ? 'visible' : 'hidden';
    return `<g visibility="${visibility}">${animation}${uses.join('')}</g>\n`;
  });
  const [{ rows }] = frames;
  const definitions = lines.map((line, i) => `<g id="l${i}">${line}</g>\n`).join('');
  // Without it, the page shows through between rows when the picture is scaled.
  const background = `<rect width="100%" height="100%" fill="${rows[0][0].bg}"/>`;
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${xOf(rows[0].length)} ${rows.length * CELL.height}" ${FONT}>\n<defs>${definitions}</defs>\n${background}\n${groups.join('')}</svg>\n`;
}
