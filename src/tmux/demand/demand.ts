import { optionNameOf, type Catalog, type Key } from '../../../streams/runtime/catalog';
import { PLACEHOLDERS } from '../../features/jobs/plugins/placeholders';
import { adoptJobs, type Adopted } from '../../features/jobs/adoption';
import { illegibleColors } from './contrast';
import { findMentions, PLAIN_USE, rewriteAngled, type Use } from './mentions';
import {
  FORMAT_OPTIONS,
  globalValue,
  settingsIn,
  STYLE_OPTIONS,
  type Option,
  type TmuxSettings,
} from './options';
import { rewrites } from './rewrite';
import type { Command } from '../link/quote';

/** Other plugins own these. */
const RESERVED =
  /^@(battery_(percentage|status|charge)$|batt_|loadavg$|uptime_(y|dy|d|h|m|s)$|(cpu|ram|gpu)_(low|medium|high)_)/;
export const isReserved = (name: string) => RESERVED.test(name);
const FALLBACK = '@cpu_usage';
/** A look sees a setting change, but not appear; this one comes with a preset, without a `start`. */
const EXPECTED_SETTING = '@statusd-quiet';

export interface Demand {
  /** statusd's own names. */
  wanted: { name: string; key: Key; use: Use }[];
  /** What stands in for themes' jobs. */
  adopted: (Adopted & { use: Use })[];
  /** Nothing was asked for, so `wanted` is the one default name. */
  isFallback: boolean;
  /** The placeholders of other plugins. */
  placeholders: string[];
  /** Names with an `@` that mean nothing to tmux or statusd. */
  unresolved: string[];
  /** The formats and all that they lead to. */
  reached: Option[];
  /** The global value of one of those. */
  setting: (name: string) => string | undefined;
  tmuxSettings: TmuxSettings;
  /** Text in these colours needs a ground of its own. */
  illegible: string[];
  /** A `#()` job is in a format. */
  hasJobs: boolean;
  rewrites: Command[];
  /** A format whose value in a session changes whenever demand might. */
  fingerprint: string;
}

export function computeDemand(
  current: readonly Option[],
  catalog: Catalog,
  publish: readonly string[],
  adopt = false,
): Demand {
  const { options, adopted, record, settings: themeSettings } = adoptJobs(current, adopt);
  const set = new Set(options.map(({ name }) => name));
  const keyOf = (name: string): Key | undefined => {
    const key =
      name.startsWith('@') && !isReserved(name) ? catalog.parseOption(name.slice(1)) : undefined;
    const source = key && catalog.get(key.name);
    // Any field might be a script's, so an option that the user has set stays theirs.
    return (source?.provider.openFields || source?.yields) && set.has(name) ? undefined : key;
  };
  const isOurs = (name: string) => keyOf(name) !== undefined;
  const { uses, reached } = findMentions(
    options,
    isOurs,
    (name) => PLACEHOLDERS.get(name)?.settings ?? [],
  );
  for (const name of publish.map(optionNameOf)) if (!uses.has(name)) uses.set(name, PLAIN_USE);

  const placeholders = [...uses.keys()].filter((name) => PLACEHOLDERS.has(name));
  const isAdopted = (name: string) => adopted.some((one) => one.name === name);
  const isFallback = placeholders.length + adopted.length === 0 && ![...uses.keys()].some(isOurs);
  if (isFallback) uses.set(FALLBACK, PLAIN_USE);
  const theirs = [...uses.keys()].filter(
    (name) => name.startsWith('@') && !isOurs(name) && !isAdopted(name),
  );
  const tmuxSettings = settingsIn(options);
  const settings = new Set([
    EXPECTED_SETTING,
    ...themeSettings,
    ...Object.keys(tmuxSettings).filter((name) => /^[@\w.-]+$/.test(name)),
  ]);
  const watched = [...FORMAT_OPTIONS, ...STYLE_OPTIONS, ...theirs, ...settings]
    .map((name) => `#{${name}}`)
    .join('');
  const edited = options.map((option) =>
    reached.includes(option) ? { ...option, value: rewriteAngled(option.value, isOurs) } : option,
  );
  return {
    wanted: [...uses].flatMap(([name, use]) => {
      const key = keyOf(name);
      return key ? [{ name, key, use }] : [];
    }),
    adopted: adopted.map((one) => ({ ...one, use: uses.get(one.name) ?? PLAIN_USE })),
    isFallback,
    placeholders,
    unresolved: theirs.filter((name) => !set.has(name)),
    reached,
    setting: (name) => globalValue(reached, name),
    tmuxSettings,
    illegible: illegibleColors(options),
    hasJobs: reached.some(({ value }) => value.replaceAll('##', '').includes('#(')),
    rewrites: [...record, ...rewrites(current, edited)],
    fingerprint: watched,
  };
}
