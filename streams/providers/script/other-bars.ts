import type { Sample, Segment, Value, Values } from '../../runtime/provider';
import { fieldSpans } from '../../runtime/segment';
import { attempt, messageOf } from '../../system/errors';
import { stripAnsi } from '../../text/ansi';
import { isRecord, parseJson, type Json } from '../../text/json';
import { Markup } from '../../text/markup';
import { pangoColor, parsePango, tmuxStyleOf, type Run } from '../../text/pango';
import { LEVELS, plainText, span, type Level } from '../../text/spans';
import { toMarkup, toValue } from './output';

// The output of scripts for Waybar and i3blocks, as waybar-custom(5) and i3blocks' manual define it.

type Block = Record<string, Json | undefined>;

export interface Bar {
  /** The field that is drawn. */
  text: string;
  /** What each line is, where the output is not JSON. */
  lines: readonly string[];
  read(block: Block, markup: boolean): Values;
}

/** In Waybar a style sheet gives a class its meaning. These are the usual names. */
const CLASS_LEVELS: readonly [RegExp, Level][] = [
  [/(?:^| )(?:critical|urgent|error)(?: |$)/i, 'critical'],
  [/(?:^| )warn(?:ing)?(?: |$)/i, 'warn'],
];

const textOf = (value: Json | undefined) =>
  typeof value === 'string' || typeof value === 'number' ? `${value}`.replace(/[\r\n]+/g, ' ') : '';

function drawRuns(runs: readonly Run[], markup: boolean): Value {
  const text = runs.map((run) => run.text).join('');
  if (!stripAnsi(text).trim()) return null;
  if (!runs.some(({ style }) => tmuxStyleOf(style))) return toValue(text, markup);
  const pieces = runs.map((run) => {
    const [piece, style] = [toMarkup(run.text, markup), tmuxStyleOf(run.style)];
    return style ? piece.styled(style) : piece;
  });
  return Markup.join(pieces).restoring();
}

const waybar: Bar = {
  text: 'text',
  lines: ['text', 'tooltip', 'class'],
  read(block, markup) {
    const classes = [block.class].flat().map(textOf).filter(Boolean).join(' ');
    const pango = (key: string) => drawRuns(parsePango(textOf(block[key])), markup);
    return {
      text: pango('text'),
      alt: pango('alt'),
      tooltip: pango('tooltip'),
      class: classes || null,
      percentage: typeof block.percentage === 'number' ? Math.round(block.percentage) : null,
      level: CLASS_LEVELS.find(([pattern]) => pattern.test(classes))?.[1] ?? null,
    };
  },
};

const i3blocks: Bar = {
  text: 'full_text',
  lines: ['full_text', 'short_text', 'color', 'background'],
  read(block, markup) {
    const [color, background] = [textOf(block.color), textOf(block.background)];
    const style = { fg: pangoColor(color), bg: pangoColor(background) };
    const draw = (text: string) =>
      drawRuns(block.markup === 'none' ? [{ text, style }] : parsePango(text, style), markup);
    return {
      ...block,
      full_text: draw(textOf(block.full_text)),
      short_text: draw(textOf(block.short_text)),
      color: color || null,
      background: background || null,
      level: block.urgent === true || block.urgent === 'true' ? 'critical' : null,
    };
  },
};

const BARS: Readonly<Partial<Record<string, Bar>>> = { waybar, i3blocks };

export const barOf = (output = '') => BARS[output];

/** Waybar's parser also takes control characters in a string, `\x41` and a comma at the end. */
const repaired = (json: string) =>
  stripAnsi(json)
    .replace(/[\x00-\x1f]/g, ' ')
    .replace(/\\(.)/g, (escape, letter) => (letter === 'x' ? '\\u00' : escape))
    .replace(/, *\} *$/, '}');

function blockIn(stdout: string, bar: Bar): Block {
  const lines = stdout.split(/\r?\n/);
  if (!/^\s*\{\s*["}]/.test(stdout)) {
    return Object.fromEntries(bar.lines.map((key, i) => [key, lines[i]]));
  }
  try {
    const data = attempt(() => parseJson(repaired(lines[0] ?? ''))) ?? parseJson(repaired(stdout));
    return isRecord(data) ? data : {};
  } catch (error) {
    throw new Error(`the output begins as JSON, but: ${messageOf(error)}`, { cause: error });
  }
}

/** With no output there are no fields, so that a `format` is hidden too. */
export function parseBarOutput(stdout: string, bar: Bar, markup: boolean): Values {
  return stdout.trim() ? bar.read(blockIn(stdout, bar), markup) : {};
}

const levelIn = ({ values }: Sample) => LEVELS.find((level) => level === values.level);

export const barSegment = ({ text }: Bar): Segment<unknown> => ({
  format: '',
  hasForeignColors: true,
  level: levelIn,
  draw(sample) {
    const [spans, level] = [fieldSpans(sample, text), levelIn(sample)];
    // As in i3bar, the colours of an urgent block replace the script's.
    return level && spans.length > 0 ? [span(plainText(spans), level)] : spans;
  },
  shorter({ values }) {
    const short = values.short_text ?? null;
    return short === null ? undefined : { values: { ...values, [text]: short } };
  },
});
