import type { Form, Icons, Label, Sample, Segment, Value } from './provider';
import type { SegmentConfig } from './settings';
import { gradient, percentOf } from '../text/numbers';
import { Markup } from '../text/markup';
import { isBlank, plainText, span, spaced, type Level, type Span } from '../text/spans';

const PLACEHOLDER = /\{([\w-]+)\}/g;
/** Such as `{? ↑{ahead}}`, which vanishes when all its fields are empty or zero. */
const GROUP = /\{\?((?:[^{}]|\{[\w-]+\})*)\}/;

export const LEVEL_COLORS = {
  good: 'green',
  warn: 'yellow',
  critical: 'red',
} as const satisfies Record<Level, string>;

export function placeholdersIn(format: string): string[] {
  return Array.from(format.matchAll(PLACEHOLDER), (match) => match[1] ?? '');
}

export function hasOpenGroup(format: string): boolean {
  return format.split(GROUP).some((piece) => piece.includes('{?'));
}

/** With no data for this field, a segment vanishes. It is the first that is not in a group. */
const decidingField = (format: string) =>
  format.split(GROUP).flatMap((text, i) => (i % 2 ? [] : placeholdersIn(text)))[0];

/** The fields that a segment shows, the one that decides whether it applies first. */
export function segmentFields(segment: Segment<unknown>, config: SegmentConfig): string[] {
  const builtIn = placeholdersIn(segment.format);
  if (config.format === undefined) return builtIn;
  return [decidingField(segment.format) ?? [], placeholdersIn(config.format)].flat();
}

function valueSpans(value: Value | undefined): Span[] {
  if (value instanceof Markup) return value.spans();
  if (value === null || value === undefined) return [];
  if (typeof value === 'boolean') return [span(value ? '1' : '0')];
  return [span(typeof value === 'object' ? JSON.stringify(value) : String(value))];
}

/** A field's bare value, as tmux gets it. */
export function fieldSpans({ values, levels }: Sample, field: string): Span[] {
  if (!Object.hasOwn(values, field)) return [];
  const [spans, role] = [valueSpans(values[field]), levels?.[field]];
  return role ? spans.map((one) => ({ ...one, role })) : spans;
}

export function numberOf(sample: Sample, field: string): number | undefined {
  const value = sample.exact?.[field] ?? sample.values[field];
  return typeof value === 'number' ? value : undefined;
}

export function levelOf(number: number, config: SegmentConfig, lowIsBad = false): Level {
  const reached = (threshold: number | undefined) =>
    threshold !== undefined && (lowIsBad ? number <= threshold : number >= threshold);
  if (reached(config.critical)) return 'critical';
  return reached(config.warn) ? 'warn' : 'good';
}

export function drawNumber(number: number, { precision = 0, width = 0 }: SegmentConfig): string {
  return number.toFixed(precision).padStart(width);
}

/** For a provider whose fields are not declared: its `value`, or else all of them in a row. */
export const ALL_FIELDS: Segment<unknown> = {
  format: '',
  draw({ values }) {
    const shown = Object.hasOwn(values, 'value') ? [values.value] : Object.values(values);
    return spaced(shown.map(valueSpans).filter((spans) => !isBlank(spans)));
  },
};

type Draw = (sample: Sample) => readonly Span[];

function fieldDrawer(segment: Segment<unknown>, config: SegmentConfig, field: string): Draw {
  const show = segment.show?.[field];
  const isNumber = segment.numbers?.includes(field) ?? field === segment.gauge?.field;
  return (sample) => {
    const number = show || isNumber ? numberOf(sample, field) : undefined;
    if (number === undefined) return fieldSpans(sample, field);
    return [span(show ? show(number).padStart(config.width ?? 0) : drawNumber(number, config))];
  };
}

function gaugeOf({ gauge, level }: Segment<unknown>, config: SegmentConfig) {
  const number = (sample: Sample) => gauge && numberOf(sample, gauge.field);
  return {
    level(sample: Sample): Level {
      const value = number(sample);
      return value === undefined
        ? (level?.(sample) ?? 'good')
        : levelOf(value, config, gauge?.lowIsBad);
    },
    color(sample: Sample): string {
      const percent = percentOf(number(sample) ?? 0, (gauge?.toCritical && config.critical) || 100);
      return gradient(gauge?.lowIsBad ? 100 - percent : percent);
    },
  };
}

/** The user's own text, in which `@[…]` is a style. */
function literalDrawer(text: string, gauge: ReturnType<typeof gaugeOf>): Draw {
  const draw = (recolor: (style: string) => string) =>
    Markup.parse(
      text.replace(/@\[([^\]]*)\]/g, (_, style: string) => `#[${recolor(style)}]`),
    ).spans();
  const fixed = draw(String);
  if (!/HEXGRAD|LEVEL/.test(text)) return () => fixed;
  return (sample) =>
    draw((style) =>
      style
        .replaceAll('HEXGRAD', gauge.color(sample))
        .replaceAll('LEVEL', LEVEL_COLORS[gauge.level(sample)]),
    );
}

const inTurn =
  (drawers: readonly Draw[]): Draw =>
  (sample) =>
    drawers.flatMap((draw) => draw(sample));

function isEmptyOrZero(sample: Sample, field: string): boolean {
  return numberOf(sample, field) === 0 || ['', '0'].includes(plainText(fieldSpans(sample, field)));
}

/** The user's icon and label; with neither set, the segment's own. */
export function labelSpan(own: Label | undefined, { icon, label }: SegmentConfig, icons: Icons) {
  const isSet = icon !== undefined || label !== undefined;
  return span(isSet ? [icon, label].filter(Boolean).join(' ') : (own?.[icons] ?? ''), 'label');
}

/** The pieces of a segment. All that depends on the config is prepared once, so that drawing a sample is cheap. */
export function segmentPieces(
  segment: Segment<unknown>,
  config: SegmentConfig,
  icons: Icons,
  form: Form,
) {
  const { before, after, format } = config;
  const gauge = gaugeOf(segment, config);
  const literal = (text: string | string[] = '') => literalDrawer([text].flat().join(''), gauge);
  const filled = (text: string) =>
    inTurn(
      text
        .split(PLACEHOLDER)
        .flatMap((piece, i) =>
          i % 2 ? [fieldDrawer(segment, config, piece)] : piece ? [literal(piece)] : [],
        ),
    );

  function group(text: string): Draw {
    const [draw, fields] = [filled(text), placeholdersIn(text)];
    return (sample) => (fields.every((field) => isEmptyOrZero(sample, field)) ? [] : draw(sample));
  }

  const withGroups = (text: string) =>
    inTurn(text.split(GROUP).map((piece, i) => (i % 2 ? group : filled)(piece)));

  function withThresholds(): Draw {
    const number = withGroups(segment.format + (segment.unit ?? ''));
    return (sample) => {
      const level = gauge.level(sample);
      return level === 'good' ? number(sample) : [span(plainText(number(sample)), level)];
    };
  }

  const isCustom = before !== undefined || after !== undefined || format !== undefined;
  const own = format === undefined ? segment.draw?.bind(segment) : undefined;
  const body: Draw = own
    ? (sample) => own(sample, config, icons, form)
    : isCustom
      ? withGroups(format ?? segment.format)
      : withThresholds();
  const deciding = decidingField(segment.format);
  // A segment with no fields in its format shows once there is any value.
  const applies = ({ values }: Sample) =>
    deciding ? (values[deciding] ?? '') !== '' : Object.keys(values).length > 0;

  return {
    /** The user has written the body, or what surrounds it. */
    isUsers: isCustom && !own,
    label: (sample: Sample) =>
      typeof segment.label === 'function' ? segment.label(sample) : segment.label,
    body: (sample: Sample) => (applies(sample) ? body(sample) : []),
    warning(sample: Sample): Level | undefined {
      const level = gauge.level(sample);
      return level === 'good' ? undefined : level;
    },
    before: literal(before),
    after: literal(after),
  };
}
