import { optionNameOf, type Catalog, type Key } from '../../../streams/runtime/catalog';
import type { Command } from '../link/quote';
import { illegibleColors } from './contrast';
import { findMentions, PLAIN_USE, rewriteAngled, type NameUse } from './mentions';
import { FORMAT_OPTIONS, globalValue, settingsIn, STYLE_OPTIONS, type Option } from './options';
import { rewrites } from '../overlay/commands';
import type { Table } from './tables';
import { targetFor, type Appearance, type Coloring, type Source, type Target } from './targets';

/** Other plugins own these. */
const RESERVED =
  /^@(battery_(percentage|status|charge)$|batt_|loadavg$|uptime_(y|dy|d|h|m|s)$|(cpu|ram|gpu)_(low|medium|high)_)/;
export const isReserved = (name: string) => RESERVED.test(name);
const FALLBACK = '@cpu_usage';
/** A poll sees a setting change, but not appear. A preset's block from an earlier version sets this one without running `start`. */
const EXPECTED_SETTING = '@statusd-quiet';

/** A name that a feature publishes, such as tmux-cpu's `cpu_percentage`. */
export interface ExtraName {
  /** The options that its text depends on. */
  settings?: readonly string[];
  target(use: NameUse, reached: readonly Option[]): Target | undefined;
}

/** What a feature adds to one reading of the formats. */
export interface Extension {
  /** Each is published if a format names it. */
  names: ReadonlyMap<string, ExtraName>;
  tables: readonly Table[];
  /** The options as they should be, in the order that they were given. */
  options: readonly Option[];
  /** To run before the formats are rewritten. */
  commands: readonly Command[];
  /** The options that it has read. */
  settings: readonly string[];
  /** How the segments in the user's own formats are coloured. */
  coloring?: Coloring;
}

export const noExtension = (options: readonly Option[]): Extension => ({
  names: new Map(),
  tables: [],
  options,
  commands: [],
  settings: [],
});

/** `next` was given the options of `first`. */
export const combined = (first: Extension, next: Extension): Extension => ({
  ...first,
  ...next,
  names: new Map([...first.names, ...next.names]),
  tables: [...first.tables, ...next.tables],
  commands: [...first.commands, ...next.commands],
  settings: [...first.settings, ...next.settings],
});

export interface DemandSettings extends Appearance {
  publish: readonly string[];
}

export interface Demand {
  targets: Target[];
  tables: readonly Table[];
  /** No format names a value, so `targets` has only the default one. */
  isFallback: boolean;
  /** Names with an `@` that mean nothing to tmux or statusd. */
  unresolved: string[];
  /** The formats, and the user options that they lead to. */
  reached: Option[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
  /** `status-interval` as a session has it, or else globally. */
  interval: Option | undefined;
  rewrites: Command[];
  /** A format whose value in a session changes whenever demand might. */
  fingerprint: string;
}

/** Everything that reads a provider. */
export const sourcesIn = ({ targets, tables }: Pick<Demand, 'targets' | 'tables'>): Source[] => [
  ...targets,
  ...tables.flatMap(({ sources }) => sources),
];

/** tmux has five status lines at most. */
const STATUS_LINES = [0, 1, 2, 3, 4].map((line) => `status-format[${line}]`);

function fingerprintOf(names: Iterable<string>, options: readonly Option[]): string {
  // An older tmux expands only the items of an array. Its own lines are long, so their length will do.
  const lines = STATUS_LINES.map((line) =>
    options.some(({ name, value }) => name === line && value.includes('@')) ? line : `n:${line}`,
  );
  const current = [...names].flatMap((name) => (name === 'status-format' ? lines : name));
  // Other windows and panes add only a format of their own, so opening one changes nothing.
  const overridden = (loop: string, name: string) => {
    const usual = Buffer.byteLength(globalValue(options, name) ?? '');
    return `#{${loop}:#{?#{==:#{n:${name}},${usual}},,#{${name}}}}`;
  };
  return (
    current.map((name) => `#{${name}}`).join('') +
    overridden('W', 'window-status-format') +
    overridden('P', 'pane-border-format')
  );
}

export function computeDemand(
  current: readonly Option[],
  catalog: Catalog,
  settings: DemandSettings,
  extension = noExtension(current),
): Demand {
  const { options, names: extra, coloring } = extension;
  const set = new Set(options.map(({ name }) => name));
  const keyOf = (name: string): Key | undefined => {
    const key =
      name.startsWith('@') && !isReserved(name) ? catalog.parseOption(name.slice(1)) : undefined;
    const source = key && catalog.get(key.name);
    // A script can have any field, so an option that the user has set stays theirs.
    return (source?.provider.openFields || source?.isOverridable) && set.has(name)
      ? undefined
      : key;
  };
  const isOurs = (name: string) => keyOf(name) !== undefined;
  const { uses, reached } = findMentions(
    options,
    isOurs,
    (name) => extra.get(name)?.settings ?? [],
  );
  for (const name of settings.publish.map(optionNameOf)) {
    if (!uses.has(name)) uses.set(name, PLAIN_USE);
  }

  const isInTable = (name: string) => extension.tables.some((table) => name.startsWith(table.name));
  const isPublished = (name: string) => isOurs(name) || extra.has(name) || isInTable(name);
  const isFallback = ![...uses.keys()].some(isPublished);
  if (isFallback) uses.set(FALLBACK, PLAIN_USE);
  const theirs = [...uses.keys()].filter((name) => name.startsWith('@') && !isPublished(name));
  const watched = new Set([
    ...[
      ...FORMAT_OPTIONS,
      ...STYLE_OPTIONS,
      'status-interval',
      ...theirs,
      EXPECTED_SETTING,
      ...extension.settings,
    ],
    ...Object.keys(settingsIn(options)).filter((name) => /^[@\w.-]+$/.test(name)),
  ]);
  const edited = options.map((option) =>
    reached.includes(option) ? { ...option, value: rewriteAngled(option.value, isOurs) } : option,
  );
  const illegible = illegibleColors(options);
  return {
    targets: [...uses].flatMap(([name, use]) => {
      const key = keyOf(name);
      const own = key && targetFor({ name, key, use, illegible, coloring }, catalog, settings);
      return own ?? extra.get(name)?.target(use, reached) ?? [];
    }),
    tables: extension.tables,
    isFallback,
    unresolved: theirs.filter((name) => !set.has(name)),
    reached,
    hasJobs: reached.some(({ value }) => value.replaceAll('##', '').includes('#(')),
    interval: options.findLast(({ name }) => name === 'status-interval'),
    rewrites: [...extension.commands, ...rewrites(current, edited)],
    fingerprint: fingerprintOf(watched, edited),
  };
}
