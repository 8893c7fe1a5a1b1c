import { globalValue, type Option } from '../../tmux/demand/options';
import { when, type Define } from './formats';

const MOST_ROWS = 5;
const BLANK_ROW = '#[fill=terminal]';

const rowName = (index: number) => `status-format[${index}]`;
const countIn = (value: string | undefined) => Number(value) || 1;

/**
 * The values of `status` and `status-format` that put a theme's rows in place of the row that lists
 * the windows. The user's other rows stay, and move if they have to.
 */
export function rowValues(
  written: readonly Option[],
  themed: readonly [string, ...string[]],
  hasGap: boolean,
  define: Define,
): [string, string][] {
  const status = globalValue(written, 'status');
  const count = Math.max(
    1,
    ...written.map(({ name, value }) => (name === 'status' ? countIn(value) : 1)),
  );
  const own = Array.from(
    { length: count },
    (_, index) => globalValue(written, rowName(index)) ?? '',
  );
  // It is not the first if the user has added a blank row above it.
  const replaced = Math.max(
    0,
    own.findIndex((format) => format.includes('#{W')),
  );
  const rows: (string | number)[] = own.flatMap<string | number>((_, index) =>
    index === replaced ? themed : index,
  );
  if (hasGap && globalValue(written, 'status-position') === 'top') rows.push(BLANK_ROW);
  // A session with its own `status on` shows only the first row.
  else if (hasGap) rows.unshift(when('#{==:#{status},on}', `#{T:${define(themed[0])}}`, BLANK_ROW));

  const values = rows.slice(0, MOST_ROWS).flatMap((row, index): [string, string][] => {
    if (row === index) return [];
    return [[rowName(index), typeof row === 'string' ? row : `#{T:${define(own[row] ?? '')}}`]];
  });
  const total = Math.min(MOST_ROWS, countIn(status) + rows.length - count);
  return rows.length > count && status !== 'off' ? [...values, ['status', `${total}`]] : values;
}
