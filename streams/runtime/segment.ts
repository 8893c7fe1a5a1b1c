import type { Form, Icons, Label, Sample, Segment, Value } from './provider';
import type { SegmentConfig } from './settings';
import { gradient, percentOf } from '../text/numbers';
import { Markup } from '../text/markup';

const PLACEHOLDER = /\{([\w-]+)\}/g;
/** Such as `{? ↑{ahead}}`, which vanishes when all its fields are empty or zero. */
const GROUP = /\{\?((?:[^{}]|\{[\w-]+\})*)\}/;

export type Level = 'good' | 'warn' | 'critical';

/** Each sets its own background, so that it reads on a light bar, a dark one and tmux's green. */
export const BADGES: Readonly<Record<Level, string>> = {
  good: 'fg=colour231,bg=colour28',
  warn: 'fg=colour16,bg=colour220',
  critical: 'fg=colour231,bg=colour160',
};
export const LEVEL_COLORS: Readonly<Record<Level, string>> = {
  good: 'green',
  warn: 'yellow',
  critical: 'red',
};

export function placeholdersIn(format: string): string[] {
  return Array.from(format.matchAll(PLACEHOLDER), (match) => match[1] ?? '');
}

export function hasOpenGroup(format: string): boolean {
  return format.split(GROUP).some((piece) => piece.includes('{?'));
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
    return Markup.join(
      shown.map(drawValue).filter(({ source }) => source),
      ' ',
    );
  },
};

type Draw = (sample: Sample) => Markup;

function fieldDrawer(segment: Segment<unknown>, config: SegmentConfig, field: string): Draw {
  const show = segment.show?.[field];
  const isNumber = segment.numbers?.includes(field) ?? field === segment.gauge?.field;
  return (sample) => {
    const number = show || isNumber ? numberOf(sample, field) : undefined;
    if (number === undefined) {
      return drawValue(Object.hasOwn(sample.values, field) ? sample.values[field] : null);
    }
    return Markup.text(
      show ? show(number).padStart(config.width ?? 0) : drawNumber(number, config),
    );
  };
}

function gaugeOf({ gauge }: Segment<unknown>, config: SegmentConfig) {
  const number = (sample: Sample) => gauge && numberOf(sample, gauge.field);
  return {
    level(sample: Sample): Level {
      const value = number(sample);
      return value === undefined ? 'good' : levelOf(value, config, gauge?.lowIsBad);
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
    Markup.parse(text.replace(/@\[([^\]]*)\]/g, (_, style: string) => `#[${recolor(style)}]`));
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
    Markup.join(drawers.map((draw) => draw(sample)));

function isBlank(sample: Sample, field: string): boolean {
  const value = Object.hasOwn(sample.values, field) ? sample.values[field] : null;
  return numberOf(sample, field) === 0 || ['', '0'].includes(drawValue(value).plain());
}

/** The user's icon and label; with neither set, the segment's own. */
export function labelText(own: Label | undefined, { icon, label }: SegmentConfig, icons: Icons) {
  const isSet = icon !== undefined || label !== undefined;
  return Markup.text(isSet ? [icon, label].filter(Boolean).join(' ') : (own?.[icons] ?? ''));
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
    return (sample) =>
      fields.every((field) => isBlank(sample, field)) ? Markup.empty : draw(sample);
  }

  function withThresholds(): Draw {
    const number = filled(segment.format + (segment.unit ?? ''));
    return (sample) => {
      const level = gauge.level(sample);
      return level === 'good' ? number(sample) : number(sample).styled(BADGES[level]);
    };
  }

  const isCustom = before !== undefined || after !== undefined || format !== undefined;
  const own = format === undefined ? segment.draw?.bind(segment) : undefined;
  const body: Draw = own
    ? (sample) => own(sample, config, icons, form)
    : isCustom
      ? inTurn(
          (format ?? segment.format).split(GROUP).map((text, i) => (i % 2 ? group : filled)(text)),
        )
      : withThresholds();
  const [deciding] = placeholdersIn(segment.format);
  // A segment with no fields in its format shows once there is any value.
  const applies = ({ values }: Sample) =>
    deciding ? (values[deciding] ?? '') !== '' : Object.keys(values).length > 0;

  return {
    /** The user has written the body, or what surrounds it. */
    isUsers: isCustom && !own,
    label: (sample: Sample) =>
      typeof segment.label === 'function' ? segment.label(sample) : segment.label,
    body: (sample: Sample) => (applies(sample) ? body(sample) : Markup.empty),
    warning(sample: Sample): Level | undefined {
      const level = gauge.level(sample);
      return level === 'good' ? undefined : level;
    },
    before: literal(before),
    after: literal(after),
  };
}

/** Draws `#{@name}`. */
export function segmentDrawer(
  segment: Segment<unknown>,
  config: SegmentConfig,
  icons: Icons,
): Draw {
  const { isUsers, ...pieces } = segmentPieces(segment, config, icons, 'alone');
  const tint = config.color && `fg=${config.color}`;

  const labelFor = (sample: Sample) =>
    labelText(isUsers ? undefined : pieces.label(sample), config, icons);
  const fixedLabel = typeof segment.label === 'function' ? undefined : labelFor({ values: {} });
  const hasSurround = config.before !== undefined || config.after !== undefined;

  function labelled(sample: Sample, body: Markup): Markup {
    const label = fixedLabel ?? labelFor(sample);
    if (!label.source) return tint ? body.within(tint) : body;
    if (!tint) return Markup.join([label, body], ' ');
    return Markup.join([label.within(tint), isUsers ? body : body.restoring()], ' ');
  }

  return (sample) => {
    const body = pieces.body(sample);
    if (!body.source) return body;
    const inner = labelled(sample, body);
    const core = isUsers || tint ? inner : inner.restoring();
    const drawn = hasSurround
      ? Markup.join([pieces.before(sample), core, pieces.after(sample)])
      : core;
    return sample.stale ? drawn.dimmed() : drawn;
  };
}
