import { optionNameOf, type Catalog, type Key } from '../../../streams/runtime/catalog';
import { illegibleColors } from './contrast';
import { findMentions, PLAIN_USE, type NameUse } from './mentions';
import {
  FORMAT_OPTIONS,
  globalValue,
  settingsIn,
  STYLE_OPTIONS,
  type Option,
  isGlobal,
} from './options';
import type { Table } from './tables';
import { targetFor, type Appearance, type Coloring, type Source, type Target } from './targets';
import { isInternal, SERVER_VARIABLES } from '../link/variables';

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
  target(use: NameUse, reached: readonly Option[]): Target;
}

/** What features add to the demand. */
export interface Extension {
  /** Each is published if a format names it. */
  names?: ReadonlyMap<string, ExtraName>;
  tables?: readonly Table[];
  /** Further options for a poll to watch. */
  settings?: readonly string[];
  /** How the segments in the user's own formats are coloured. */
  coloring?: Coloring;
}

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
  /** Names of statusd's that the user has set, and that are therefore not published. */
  usersNames: string[];
  /** The formats, and the user options that they lead to. */
  reached: Option[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
  /** `status-interval` as a session has it, or else globally. */
  interval: Option | undefined;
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

function keyNamed(name: string, catalog: Catalog): Key | undefined {
  return name.startsWith('@') && !isReserved(name) ? catalog.parseOption(name.slice(1)) : undefined;
}

/** The names that statusd would publish, had the user not set them. */
function usersNames(options: readonly Option[], catalog: Catalog): string[] {
  const isUsers = (option: Option) => {
    const key = keyNamed(option.name, catalog);
    const source = key && catalog.get(key.name);
    if (!source) return false;
    // Such a name may have meant something else to the user first, so any value counts.
    if (source.provider.openFields || source.isOverridable) return true;
    return isGlobal(option) && option.value !== '';
  };
  return [...new Set(options.filter(isUsers).map(({ name }) => name))];
}

/** Gives the provider and field behind an option's name. Undefined if statusd does not publish it. */
export function keyReader(options: readonly Option[], catalog: Catalog) {
  const users = new Set(usersNames(options, catalog));
  return (name: string) => (users.has(name) ? undefined : keyNamed(name, catalog));
}

export function computeDemand(
  options: readonly Option[],
  catalog: Catalog,
  settings: DemandSettings,
  extension: Extension = {},
): Demand {
  const { names: extra = new Map<string, ExtraName>(), tables = [], coloring } = extension;
  const set = new Set(options.map(({ name }) => name));
  const keyOf = keyReader(options, catalog);
  const isOurs = (name: string) => keyOf(name) !== undefined;
  const { uses, reached } = findMentions(
    options,
    isOurs,
    (name) => extra.get(name)?.settings ?? [],
  );
  for (const name of settings.publish.map(optionNameOf)) {
    if (!uses.has(name)) uses.set(name, PLAIN_USE);
  }

  const isInTable = (name: string) => tables.some((table) => name.startsWith(table.name));
  const isPublished = (name: string) => isOurs(name) || extra.has(name) || isInTable(name);
  const isFallback = ![...uses.keys()].some(isPublished);
  if (isFallback) uses.set(FALLBACK, PLAIN_USE);
  const theirs = [...uses.keys()].filter(
    (name) => name.startsWith('@') && !isPublished(name) && !isInternal(name),
  );
  const watched = new Set([
    ...[
      ...FORMAT_OPTIONS,
      ...STYLE_OPTIONS,
      'status-interval',
      ...theirs,
      EXPECTED_SETTING,
      SERVER_VARIABLES.taken,
      ...(extension.settings ?? []),
    ],
    ...Object.keys(settingsIn(options)).filter((name) => /^[@\w.-]+$/.test(name)),
  ]);
  const illegible = illegibleColors(options);
  return {
    targets: [...uses].flatMap(([name, use]) => {
      const key = keyOf(name);
      const own = key && targetFor({ name, key, use, illegible, coloring }, catalog, settings);
      return own ?? extra.get(name)?.target(use, reached) ?? [];
    }),
    tables,
    isFallback,
    unresolved: theirs.filter((name) => !set.has(name)),
    usersNames: usersNames(options, catalog),
    reached,
    hasJobs: reached.some(({ value }) => value.replaceAll('##', '').includes('#(')),
    interval: options.findLast(({ name }) => name === 'status-interval'),
    fingerprint: fingerprintOf(watched, options),
  };
}
