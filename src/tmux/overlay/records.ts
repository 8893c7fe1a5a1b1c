import * as v from 'valibot';
import { attempt } from '../../../streams/system/errors';
import { globalValue, isGlobal, scopedName, type Option } from '../demand/options';
import { isInternal } from '../link/variables';

/*
 * The server holds a record of each text that statusd has put in one of the user's options. So any
 * process can work out what the user wrote, also after they have appended to that text or copied it.
 */

export interface EditRecord {
  /** What statusd wrote. */
  shown: string;
  /** What it stands for. Null if the option was not set. */
  original: string | null;
  /** For text that a user might write too, such as `default`: it counts only in the option with this `scopedName`. */
  option?: string;
}

export const RECORDS_OPTION = '@statusd_originals';
const FORMAT_VERSION = 2;
/** A plugin may hold a copy of an option and put it back later, so records outlast their use. */
const MOST_UNUSED = 64;

const STORED = v.object({
  version: v.literal(FORMAT_VERSION),
  records: v.array(
    v.object({
      shown: v.string(),
      original: v.nullable(v.string()),
      option: v.optional(v.string()),
    }),
  ),
});

/** Version 1 kept an option for each adopted job, and a pair of options for each that a theme had set. */
function version1Records(options: readonly Option[]): EditRecord[] {
  return options.flatMap(({ name, value }): EditRecord[] => {
    const [, kind, key = ''] = /^@statusd_(was|themes)_(.+)/.exec(name) ?? [];
    if (kind === 'was') {
      return ['', 'T:'].map((how) => ({ shown: `#{${how}@statusd_job_${key}}`, original: value }));
    }
    if (!kind) return [];
    const original = globalValue(options, `@statusd_users_${key}`) ?? '';
    const themed = options.find((one) => isGlobal(one) && one.name.replace('[0]', '') === key);
    return themed ? [{ shown: value, original, option: scopedName(themed) }] : [];
  });
}

export function recordsIn(options: readonly Option[]): EditRecord[] {
  const text = globalValue(options, RECORDS_OPTION) ?? '';
  const stored = attempt(() => v.parse(STORED, JSON.parse(text)));
  return [...(stored?.records ?? []), ...version1Records(options)];
}

/** The option that holds the records in `used`, and those of `earlier` that may still be needed. */
export function recordsOption(
  used: readonly EditRecord[],
  earlier: readonly EditRecord[],
  options: readonly Option[],
): Option[] {
  const keyOf = ({ shown, option }: EditRecord) => JSON.stringify([shown, option]);
  const inUse = new Map(used.map((record) => [keyOf(record), record]));
  const values = new Map(options.map((one) => [scopedName(one), one.value]));
  const unused = earlier
    .filter((record) => !inUse.has(keyOf(record)))
    .filter(({ shown, option }) => !option || values.get(option)?.includes(shown));
  const records = [...inUse.values(), ...unused.slice(0, MOST_UNUSED)];
  const value = JSON.stringify({ version: FORMAT_VERSION, records });
  return records.length > 0 ? [{ name: RECORDS_OPTION, value, scope: ['-s'] }] : [];
}

/** The user's options as they would be without statusd. */
export function asWritten(
  options: readonly Option[],
  records: readonly EditRecord[] = recordsIn(options),
): Option[] {
  // A whole value may have had a job replaced since. And one theme's style may begin with another's.
  const ordered = records.toSorted(
    (a, b) =>
      Number(Boolean(a.option)) - Number(Boolean(b.option)) || b.shown.length - a.shown.length,
  );
  return options.flatMap((one) => {
    if (isInternal(one.name)) return [];
    let { value } = one;
    for (const { shown, original, option } of ordered) {
      if (option && option !== scopedName(one)) continue;
      if (original === null && value === shown) return [];
      value = value.replaceAll(shown, () => original ?? '');
    }
    return { ...one, value };
  });
}

/** tmux ignores this style, and no user would write it. Its width tells records of one value apart. */
function withTag(name: string, value: string, width: number): string {
  const tag = `none${' '.repeat(width)}none`;
  return name.endsWith('-style') ? `${tag} ${value}` : `#[${tag}]${value}`;
}

/** The record for giving a global option another value. Its `shown` is what to write. */
export function recordOfValue(
  name: string,
  value: string,
  original: string | null,
  others: readonly EditRecord[],
): EditRecord {
  // A colour or a number has no room for a tag.
  if (/^status(-[fb]g)?$/.test(name)) return { shown: value, original, option: `-g ${name}` };
  for (let width = 1; ; width++) {
    const shown = withTag(name, value, width);
    const isTaken = others.some((other) => other.shown === shown && other.original !== original);
    if (!isTaken) return { shown, original };
  }
}
