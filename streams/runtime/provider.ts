import type { Observable } from 'rxjs';
import type { GenericSchema } from 'valibot';
import type { Json } from '../text/json';
import type { System } from '../system/system';
import type { Markup } from '../text/markup';
import type { Level, Span } from '../text/spans';
import type { Inputs } from './inputs';
import type { Caller, PlaceIn, Scope } from './place';

/** A string is outside text. Null is "no data". */
export type Value = Json | Markup;
export type Values = Readonly<Record<string, Value>>;

/**
 * How soon a change must reach the screen. An `event`, such as a checkout, is drawn at once. The
 * other two come from time passing: a `tick` is sent together with the rest of its tick, and a
 * `timer`, such as the clock's next minute, does not wait for one.
 */
export type Urgency = 'event' | 'timer' | 'tick';

/** What led to a sample. */
export interface Origin {
  /** Text for `statusd tail`. No code may depend on it. */
  cause?: string;
  /** By default, `event`. */
  urgency?: Urgency;
}

export interface Sample extends Origin {
  values: Values;
  /** Numbers before rounding, and others that only a segment needs. */
  exact?: Readonly<Record<string, number | null>>;
  /** The state that a field stands for, where it is drawn in that state's colour. */
  levels?: Readonly<Record<string, Level | undefined>>;
  /** When the values were learned, if that was not just now. */
  at?: number;
  stale?: boolean;
  /** These values are a placeholder until the real ones arrive. */
  loading?: boolean;
  error?: string;
  /** What the values leave out. `statusd status` lists these. */
  notes?: readonly string[];
}

export interface StreamContext extends System, Inputs {
  /** Whether anyone can see the value now. Polling stops while this is false. */
  visible$: Observable<boolean>;
  /** True from a refresh until its first answer: no cache may give that answer. */
  refreshing(): boolean;
  /** One stream for all who ask for this key. It is visible while any of them is. */
  share<T>(key: string, create: (context: StreamContext) => Observable<T>): Observable<T>;
  /** A provider's own state that outlives subscriptions, such as a cache. It is made once for each `create`. */
  singleton<T>(create: (system: System) => T): T;
}

export interface Context<Config, S extends Scope = Scope> extends StreamContext {
  config: Config;
  place: PlaceIn<S>;
  /** Replaces this provider, for one that learns its scope or segment by running. */
  redeclare: (provider: Provider) => void;
  /** Writes a line that `statusd tail` shows. */
  log: (message: string) => void;
}

/** Fields that are computed together. A part runs only while one of its fields is wanted. */
export interface Part<Config, S extends Scope = Scope> {
  /** Each name with its one-line description. */
  fields: Readonly<Record<string, string>>;
  /** Further fields, which are `PREFIX` and then any name; `example` stands for them in the docs. */
  family?: { prefix: string; example: string; about: string };
  observe(context: Context<Config, S>): Observable<Sample>;
}

export type Icons = 'plain' | 'nerd';

/** Where a segment is drawn: alone as `#{@name}`, as a part of a themed line, or as that part on a narrow screen. */
export type Form = 'alone' | 'part' | 'short';

export type Label = Readonly<Record<Icons, string>>;

/** How `#{@name}` is drawn when the user has set no `before`, `after` or `format`. */
export interface Segment<Config> {
  label?: Label | ((sample: Sample) => Label);
  /** Replaces `label` in a themed line, where every part needs one. */
  partLabel?: Label;
  /** Its colour in a theme. Red, yellow and green are kept for states. */
  color?: 'blue' | 'magenta' | 'cyan';
  /** Its placeholders decide which fields run. With no data for the first, the segment vanishes. */
  format: string;
  unit?: string;
  /** The number behind thresholds and `HEXGRAD`. */
  gauge?: {
    field: string;
    lowIsBad?: boolean;
    /** The value is not a percentage, so the gradient ends at the critical threshold. */
    toCritical?: boolean;
  };
  /** The fields that `precision` and `width` apply to. By default, the gauge. */
  numbers?: readonly string[];
  /** What follows the label, for a segment that `format` cannot express. */
  draw?(sample: Sample, config: Config, icons: Icons, form: Form): readonly Span[];
  /** `draw` has a `short` form. Any other segment is cut instead. */
  shortens?: boolean;
  /** Gives a shorter text with the same meaning, to use before it is cut. */
  abbreviate?: (text: string) => string;
  /** The sample to draw on a narrow screen, if it has a shorter text of its own. */
  shorter?: (sample: Sample) => Sample | undefined;
  /** The state of a sample, for a segment with no gauge. */
  level?: (sample: Sample) => Level | undefined;
  /** Its colours were chosen for another bar, so a theme adjusts them until they can be read. */
  hasForeignColors?: boolean;
  /** A key that every part has, but that this provider applies itself. */
  ownKey?: 'max_length' | 'rename';
  /** How a field reads in a format, where that differs from its bare value. */
  show?: Readonly<Record<string, (value: number) => string>>;
}

export interface Provider<Config = unknown, S extends Scope = Scope> {
  name: string;
  description: string;
  scope: S;
  /** Finds a caller's place, where the scope alone is not enough. */
  locate?: (caller: Caller) => PlaceIn<S>;
  /** For one whose parts depend on its settings. */
  partsFor?(config: Config): readonly Part<Config, S>[];
  settings: GenericSchema<unknown, Partial<Config>>;
  /** A key that has no default. Until it is set, the provider claims no name in tmux. */
  requires?: { key: string; message: string };
  /** A section such as `[disk.data]` adds another of it, named `disk_data`. */
  isRepeatable?: boolean;
  parts: readonly Part<Config, S>[];
  /** Other tools' names for its fields. They answer when asked for, and are in no listing. */
  aliases?: Readonly<Record<string, string>>;
  /** Keys of another section, which its config gets too. */
  borrows?: { section: string; keys: readonly string[] };
  segment: Segment<Config>;
  /** Its one part may have fields beyond those declared. */
  openFields?: boolean;
  /** After a failure the last values stay, marked stale, instead of being cleared. */
  keepsLastValues?: boolean;
}

export function defineProvider<Config, S extends Scope = Scope>(
  provider: Provider<Config, S>,
): Provider<Config> {
  return provider;
}

/** A sample with whole numbers for tmux to compare, and the exact ones for segments. */
export function rounded(exact: Record<string, number | null>, others: Values = {}): Sample {
  const values = { ...others };
  for (const [field, number] of Object.entries(exact)) {
    values[field] = number === null ? null : Math.round(number);
  }
  return { values, exact };
}
