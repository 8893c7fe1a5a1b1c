import { copyVariable, isInternal, type Published } from '../link/variables';
import type { Command } from '../link/quote';
import { expandAll, expansionsIn } from '../link/requery';

/*
 * The user may set an option that statusd has published, such as `@python`. To tell, the server
 * holds a copy of the global value that statusd wrote last.
 */

/** With no such pane a format reads global options, which a pane's own value would hide. */
const NO_PANE = '%4000000000';

/** The user has no reason to set one of statusd's internal names. */
export const hasCopy = ({ kind, name }: Published) =>
  (kind === 'option' || kind === 'pane') && !isInternal(name);

/**
 * A query for these names, and the values among its replies that statusd did not write. An earlier
 * release kept no copy, so a value with none is statusd's, unless the name `isNew`.
 */
export function usersValuesQuery(
  published: readonly Published[],
  isNew: (name: string) => boolean = () => false,
) {
  const names = published.filter(hasCopy).map(({ name }) => name);
  const formats = names.map((name) => {
    const copy = copyVariable(name);
    const withNoCopy = isNew(name) ? `#{${name}}` : '';
    return `#{?${copy},#{?#{==:=#{${name}},#{${copy}}},,#{${name}}},${withNoCopy}}`;
  });
  const [command = '', print = '', format = ''] = expandAll(formats);
  const commands: Command[] = names.length > 0 ? [[command, print, '-t', NO_PANE, format]] : [];
  function parse(replies: readonly string[][]): Map<string, string> {
    const values = expansionsIn(replies).slice(1);
    return new Map(names.flatMap((name, i) => (values[i] ? [[name, values[i]]] : [])));
  }
  return { commands, parse };
}
