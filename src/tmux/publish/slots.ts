import { hasCopy } from '../demand/ownership';
import { copyVariable, type Published } from '../link/variables';
import type { Command } from '../link/quote';

/** In place of a pane's id: the server-wide value. */
export const GLOBAL = '';

const unsetVariable = (name: string): Command => ['set-environment', '-gu', name];

export function isVariable({ kind }: Published): boolean {
  return kind === 'variable' || kind === 'expanded' || kind === 'table';
}

function setCommand(published: Published, pane: string, text: string): Command {
  const { kind, name } = published;
  if (kind === 'table') {
    return text ? ['set-environment', '-gh', name + pane, text] : unsetVariable(name + pane);
  }
  if (isVariable(published)) {
    return ['set-environment', kind === 'expanded' ? '-ghF' : '-gh', name, text];
  }
  // `-q`: a pane that has just closed is no error, which would drop the rest of the line.
  return pane === GLOBAL
    ? ['set-option', '-g', name, text]
    : ['set-option', '-pq', '-t', pane, name, text];
}

/** For a table, `pane` is a key, and empty text removes that entry. */
export function setCommands(published: Published, pane: string, text: string): Command[] {
  const set = setCommand(published, pane, text);
  return pane === GLOBAL && hasCopy(published)
    ? [set, ['set-environment', '-gh', copyVariable(published.name), `=${text}`]]
    : [set];
}

/** With `isUsers`, the global value stays, since the user has set it. */
export function clearCommands(
  published: Published,
  panes: Iterable<string>,
  isUsers: boolean,
): Command[] {
  const { kind, name } = published;
  if (kind === 'table') return Array.from(panes, (key) => unsetVariable(name + key));
  if (isVariable(published)) return [unsetVariable(name)];
  const onPanes = kind === 'pane' ? [...panes].filter((pane) => pane !== GLOBAL) : [];
  return [
    ...(isUsers ? [] : [['set-option', '-gqu', name]]),
    ...(hasCopy(published) ? [unsetVariable(copyVariable(name))] : []),
    ...onPanes.map((pane) => ['set-option', '-pqu', '-t', pane, name]),
  ];
}
