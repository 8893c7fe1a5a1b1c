import type { Icons, Sample, Segment, Value } from './provider';
import type { SegmentConfig } from './settings';
import { gradient, percentOf } from './text/figures';
import { Markup } from './text/markup';

const PLACEHOLDER = /\{([\w-]+)\}/g;

export type Level = 'good' | 'warn' | 'critical';

/** Each sets its own ground, so that it reads on a light bar, a dark one and tmux's green. */
export const BADGES: Readonly<Record<Level, string>> = {
  good: 'fg=colour231,bg=colour28',
  warn: 'fg=colour16,bg=colour220',
  critical: 'fg=colour231,bg=colour160',
};
const LEVEL_COLORS: Readonly<Record<Level, string>> = {
  good: 'green',
  warn: 'yellow',
  critical: 'red',
};

export function placeholdersIn(format: string): string[] {
  return Array.from(format.matchAll(PLACEHOLDER), (match) => match[1] ?? '');
}

/** The fields that a segment shows, the one that decides whether it applies first. */
export function segmentFields(segment: Segment<unknown>, config: SegmentConfig): string[] {
  const builtIn = placeholdersIn(segment.format);
  if (config.format === undefined) return builtIn;
  return [...builtIn.slice(0, 1), ...placeholdersIn(config.format)];
}

/** A bare value as tmux gets it. */
export function drawValue(value: Value | undefined): Markup {
  if (value instanceof Markup) return value;
  if (value === null || value === undefined) return Markup.empty;
  if (typeof value === 'boolean') return Markup.text(value ? '1' : '0');
  return Markup.text(typeof value === 'object' ? JSON.stringify(value) : String(value));
}

export function figureOf(sample: Sample, field: string): number | undefined {
  const value = sample.exact?.[field] ?? sample.values[field];
  return typeof value === 'number' ? value : undefined;
}

export function levelOf(figure: number, config: SegmentConfig, lowIsBad = false): Level {
  const reached = (threshold: number | undefined) =>
    threshold !== undefined && (lowIsBad ? figure <= threshold : figure >= threshold);
  if (reached(config.critical)) return 'critical';
  return reached(config.warn) ? 'warn' : 'good';
}

export function drawFigure(figure: number, { precision = 0, width = 0 }: SegmentConfig): string {
  return figure.toFixed(precision).padStart(width);
}

function drawField(
  segment: Segment<unknown>,
  config: SegmentConfig,
  sample: Sample,
  field: string,
) {
  const figure = figureOf(sample, field);
  const show = segment.show?.[field];
  if (figure !== undefined && show) return Markup.text(show(figure).padStart(config.width ?? 0));
  const isFigure = segment.figures?.includes(field) ?? field === segment.gauge?.field;
  if (figure !== undefined && isFigure) return Markup.text(drawFigure(figure, config));
  return drawValue(Object.hasOwn(sample.values, field) ? sample.values[field] : null);
}

export function drawSegment(
  segment: Segment<unknown>,
  config: SegmentConfig,
  sample: Sample,
  icons: Icons,
): Markup {
  const [deciding] = placeholdersIn(segment.format);
  if (deciding && (sample.values[deciding] ?? '') === '') return Markup.empty;

  const { gauge } = segment;
  const figure = gauge && figureOf(sample, gauge.field);
  const level = figure === undefined ? 'good' : levelOf(figure, config, gauge?.lowIsBad);
  const restyle = (_: string, style: string) => {
    const percent = percentOf(figure ?? 0, (gauge?.toCritical && config.critical) || 100);
    const color = gradient(gauge?.lowIsBad ? 100 - percent : percent);
    return `#[${style.replaceAll('HEXGRAD', color).replaceAll('LEVEL', LEVEL_COLORS[level])}]`;
  };
  const literal = (text: string) =>
    text ? Markup.parse(text.replace(/@\[([^\]]*)\]/g, restyle)) : Markup.empty;
  const fill = (format: string) =>
    Markup.join(
      format
        .split(PLACEHOLDER)
        .map((piece, i) => (i % 2 ? drawField(segment, config, sample, piece) : literal(piece))),
    );

  const { before, after, format } = config;
  const custom = before !== undefined || after !== undefined || format !== undefined;
  let drawn: Markup;
  if (format === undefined && segment.draw) {
    drawn = segment.draw(sample, config, icons).restoring();
    if (!drawn.source) return drawn;
  } else if (custom) {
    drawn = fill(format ?? segment.format);
  } else {
    const body = fill(segment.format + (segment.unit ?? ''));
    const label = Markup.text(segment.label?.[icons] ? `${segment.label[icons]} ` : '');
    drawn = Markup.join([label, level === 'good' ? body : body.styled(BADGES[level])]).restoring();
  }
  if (custom) {
    const decorate = (pieces: string | string[] = []) => literal([pieces].flat().join(''));
    drawn = Markup.join([decorate(before), drawn, decorate(after)]);
  }
  return sample.stale ? drawn.dimmed() : drawn;
}
