import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { openSync } from 'fontkit';
import { svgOf } from './svg.mjs';

const FONT = openSync(
  createRequire(import.meta.url).resolve('@azurity/pure-nerd-font/PureNerdFont.woff2'),
);
const ICON = { size: 15, left: -2 };
const PIXELS_ACROSS = 2200;

function iconOf(text) {
  if (!/^\p{Co}$/u.test(text)) return undefined;
  const scale = ICON.size / FONT.unitsPerEm;
  const { path } = FONT.glyphForCodePoint(text.codePointAt(0));
  return path.scale(scale, -scale).translate(ICON.left, 0).toSVG();
}

/** Lines with icons, for which the reader's browser has no font. Needs librsvg's `rsvg-convert`. */
export const pngOf = (rows) =>
  execFileSync('rsvg-convert', ['--width', `${PIXELS_ACROSS}`], { input: svgOf(rows, iconOf) });
