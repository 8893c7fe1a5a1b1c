import * as v from 'valibot';
import { attempt } from '../system/errors';
import { DURATION_FORMS, parseDuration } from '../text/duration';

/** Building blocks for config schemas. Each message completes the words "expected …". */

export function described<Schema extends v.GenericSchema>(schema: Schema, description: string) {
  return v.pipe(schema, v.description(description));
}

export function table<Entries extends v.ObjectEntries>(entries: Entries) {
  return v.strictObject(entries, 'a table');
}

function durationOfAtLeast(least: number) {
  return v.pipe(
    v.union([v.string(), v.number()], DURATION_FORMS),
    v.check((input) => parseDuration(input) !== undefined, DURATION_FORMS),
    v.check((input) => (parseDuration(input) ?? least) >= least, `at least "${least}ms"`),
    v.transform((input) => parseDuration(input) ?? least),
  );
}

/** In milliseconds once parsed. */
export function duration(fallback: string, description: string, least = 100) {
  return v.optional(described(durationOfAtLeast(least), description), fallback);
}

export function optionalDuration(description: string) {
  return v.optional(described(durationOfAtLeast(0), description));
}

export function interval(fallback: string) {
  return duration(fallback, 'Time between samples.');
}

export function flag(fallback: boolean, description: string) {
  return v.optional(described(v.boolean('true or false'), description), fallback);
}

export const quoted = () => v.string('text in quotes');

export function text(description: string) {
  return v.optional(described(quoted(), description));
}

export function list(description: string) {
  return v.optional(described(v.array(quoted(), 'a list such as ["a", "b"]'), description), []);
}

export function oneOf<const Choices extends readonly string[]>(choices: Choices) {
  return v.picklist(choices, `one of ${choices.map((choice) => `"${choice}"`).join(', ')}`);
}

export function choice<const Choices extends readonly [string, ...string[]]>(
  choices: Choices,
  description: string,
) {
  return v.optional(described(oneOf(choices), description), choices[0] as Choices[number]);
}

function wholeNumber([least, most]: [number, number], description: string) {
  const expected = `a whole number from ${least} to ${most}`;
  const schema = v.pipe(
    v.number(expected),
    v.integer(expected),
    v.minValue(least, expected),
    v.maxValue(most, expected),
  );
  return described(schema, description);
}

export function whole(fallback: number, range: [number, number], description: string) {
  return v.optional(wholeNumber(range, description), fallback);
}

export function optionalWhole(range: [number, number], description: string) {
  return v.optional(wholeNumber(range, description));
}

const pattern = v.pipe(
  v.string('a regular expression in quotes'),
  v.check((source) => attempt(() => new RegExp(source)) !== undefined, 'a regular expression'),
);

export const replacements = (description: string) =>
  described(
    v.record(pattern, quoted(), 'a table of regular expressions and their replacements'),
    description,
  );

function decoration(description: string) {
  const schema = v.union([v.string(), v.array(v.string())], 'text in quotes, or a list of texts');
  return v.optional(described(schema, description));
}

const COLOR =
  /^(#[0-9a-f]{6}|colou?r(1?\d?\d|2[0-4]\d|25[0-5])|(bright)?(black|red|green|yellow|blue|magenta|cyan|white)|default)$/;

export function color(description: string) {
  const expected = 'a colour such as "blue", "colour208" or "#89b4fa"';
  // In a format, tmux would read the `#F` of `#FF0000` as the window's flags.
  const schema = v.pipe(v.string(expected), v.toLowerCase(), v.regex(COLOR, expected));
  return v.optional(described(schema, description));
}

/** A table of replacements for a segment's signs. */
export function signs<Name extends string>(defaults: Readonly<Record<Name, string>>) {
  const entries = Object.entries<string>(defaults);
  const shown = entries.map(([name, sign]) => `\`${name}\` ${sign}`).join(', ');
  const schema = table(Object.fromEntries(entries.map(([name]) => [name, v.optional(quoted())])));
  return v.optional(described(schema, `Symbols to use instead of the defaults: ${shown}.`), {});
}

/** The keys that every part and segment has. */
export const partSettings = {
  label: text('Text to show instead of the default label.'),
  icon: text(
    'An icon to show instead of the default label. If `label` is also set, the icon comes first.',
  ),
  color: color('The colour of the label, or of the text if there is no label.'),
  max_length: optionalWhole([2, 1000], 'Text that is longer than this is cut.'),
  rename: v.optional(
    replacements('Regular expressions and their replacements, applied in order to the text.'),
  ),
  warn: v.optional(
    described(
      v.number('a number'),
      'It turns yellow when the first number in its text reaches this.',
    ),
  ),
  critical: v.optional(
    described(
      v.number('a number'),
      'The same for red. If this is below `warn`, lower numbers are worse.',
    ),
  ),
  warn_match: v.optional(
    described(pattern, 'It turns yellow while its text matches this regular expression.'),
  ),
  critical_match: v.optional(described(pattern, 'The same for red.')),
  show: v.optional(
    described(
      oneOf(['always', 'warn']),
      'With `warn`, it is shown only while it is yellow or red.',
    ),
  ),
  click: text(
    'In a themed line, a shell command that a click on it runs in a popup. Needs tmux 3.4.',
  ),
};

export const segmentSettings = {
  ...partSettings,
  before: decoration('Text to show before the segment. Write styles as `@[…]`.'),
  after: decoration('Text to show after the segment. Write styles as `@[…]`.'),
  format: text(
    "The segment's text. `{field}` inserts a field, and `{?…}` hides its contents when its fields are empty or zero.",
  ),
};

export interface GaugeDefaults {
  warn: number;
  critical: number;
  width?: number;
  precision?: number;
}

export function gaugeSettings({ warn, critical, width = 3, precision = 0 }: GaugeDefaults) {
  const threshold = (fallback: number, description: string) =>
    v.optional(described(v.number('a number'), description), fallback);
  return {
    ...segmentSettings,
    precision: whole(precision, [0, 6], 'Decimal places in the segment.'),
    width: whole(width, [0, 40], 'Minimum width of the number, which is right-aligned.'),
    warn: threshold(warn, 'The threshold at which the number gets a yellow background.'),
    critical: threshold(critical, 'The threshold at which the number gets a red background.'),
  };
}

export type PartConfig = v.InferOutput<v.ObjectSchema<typeof partSettings, undefined>>;

/** What drawing a segment reads from any provider's config. */
export interface SegmentConfig extends PartConfig {
  signs?: Readonly<Partial<Record<string, string>>>;
  before?: string | string[];
  after?: string | string[];
  format?: string;
  precision?: number;
  width?: number;
}

export const address = v.pipe(
  quoted(),
  v.check(
    (url) => /^https?:\/\/[^@/?]+([/?]|$)/.test(url) && URL.canParse(url),
    'an http or https address',
  ),
);
