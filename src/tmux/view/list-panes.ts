import { rowFormat, rowsOf, type Send } from '../link/connection';
import { ifAnySession } from '../link/quote';

/** A variable's name, or a format, that gives no tab or newline; or a variable that may hold any text. */
type Field = string | { anyText: string };

/** For a variable in which a tab or a newline may be shown as a space. */
export const asWords = (variable: string) => `#{s/[\t\n]/ /:${variable}}`;
export const PATH: Field = { anyText: 'pane_current_path' };

const formatOf = (field: Field) =>
  typeof field === 'string' ? field : `#{s/%/%25/;s/\n/%0A/;s/\t/%09/:${field.anyText}}`;
const decode = (text: string) => text.replace(/%(25|0A|09)/g, decodeURIComponent);

/** Asks tmux for these fields of every pane, or of one. A pane has a row for each session that it is in. */
export async function listPanes<Name extends string>(
  send: Send,
  fields: Readonly<Record<Name, Field>>,
  only?: string,
): Promise<Record<Name, string>[]> {
  const entries = Object.entries<Field>(fields);
  const format = rowFormat('pane', ...entries.map(([, field]) => formatOf(field)));
  const filter = only ? ['-f', `#{==:#{pane_id},${only}}`] : [];
  const lines = (await send([ifAnySession(['list-panes', '-a', ...filter, '-F', format])])).flat();
  return rowsOf('pane', lines).map((row) => {
    const values = entries.map(([name, field], i) => {
      const text = row[i] ?? '';
      return [name, typeof field === 'string' ? text : decode(text)];
    });
    return Object.fromEntries(values) as Record<Name, string>;
  });
}
