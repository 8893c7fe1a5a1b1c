import { hexColor } from './numbers';
import { Markup } from './markup';

const ESCAPE = new RegExp(
  [
    String.raw`(?:\x1b\[|\x9b)([0-?]*)[ -/]*([@-~]?)`,
    String.raw`(?:\x1b[\]PX^_]|\x9d)[^\x07\x1b\x9c]*(?:\x07|\x9c|\x1b\\)?`,
    String.raw`\x1b[ -/]*[0-~]?`,
  ].join('|'),
  'g',
);
const COLORS = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
const ATTRIBUTES: Record<number, string> = {
  0: 'default',
  1: 'bold',
  2: 'dim',
  3: 'italics',
  4: 'underscore',
  7: 'reverse',
  9: 'strikethrough',
  22: 'nobold,nodim',
  23: 'noitalics',
  24: 'nounderscore',
  27: 'noreverse',
  29: 'nostrikethrough',
  39: 'fg=default',
  49: 'bg=default',
};

const byte = (digits: string | undefined) => Math.min(255, Number(digits) || 0);

/** Takes `5;n` or `2;r;g;b` off the front of `parameters`. */
function takeExtendedColor(parameters: string[]): string {
  if (parameters.shift() === '5') return `colour${byte(parameters.shift())}`;
  return hexColor([0, 1, 2].map(() => byte(parameters.shift())));
}

function stylesOf(sequence: string): string[] {
  const styles: string[] = [];
  const parameters = sequence.split(';');
  while (parameters.length > 0) {
    const [first, ...details] = (parameters.shift() ?? '').split(':');
    const code = Number(first);
    const plane = Math.floor(code / 10) === 3 || Math.floor(code / 10) === 9 ? 'fg' : 'bg';
    const color = COLORS[code % 10];
    if (code === 38 || code === 48 || code === 58) {
      // The colon form may name a colour space before the three components.
      if (details.length > 4) details.splice(1, 1);
      const extended = takeExtendedColor(details.length > 0 ? details : parameters);
      if (code !== 58) styles.push(`${plane}=${extended}`);
    } else if (ATTRIBUTES[code]) styles.push(ATTRIBUTES[code]);
    else if (color && code >= 30 && code < 50) styles.push(`${plane}=${color}`);
    else if (color && code >= 90 && code < 110) styles.push(`${plane}=bright${color}`);
  }
  return styles;
}

export function stripAnsi(text: string): string {
  return text.replace(ESCAPE, '');
}

/** Colours become tmux styles and other escapes are dropped. `convert` takes the text between. */
export function fromAnsi(text: string, convert: (text: string) => Markup): Markup {
  const pieces: Markup[] = [];
  let position = 0;
  for (const match of text.matchAll(ESCAPE)) {
    pieces.push(convert(text.slice(position, match.index)));
    position = match.index + match[0].length;
    if (match[2] !== 'm') continue;
    for (const style of stylesOf(match[1] ?? '')) pieces.push(Markup.style(style));
  }
  return Markup.join([...pieces, convert(text.slice(position))]);
}
