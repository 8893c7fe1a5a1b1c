import type { Published } from '../link/variables';
import type { Command } from '../link/quote';

/** In place of a pane's id: the server-wide value. */
export const GLOBAL = '';

export function isVariable({ kind }: Published): boolean {
  return kind === 'variable' || kind === 'expanded';
}

export function setCommand(published: Published, pane: string, text: string): Command {
  const { kind, name } = published;
  if (isVariable(published)) {
    return ['set-environment', kind === 'expanded' ? '-ghF' : '-gh', name, text];
  }
  // `-q`: a pane that has just closed is no error, which would drop the rest of the line.
  return pane === GLOBAL
    ? ['set-option', '-g', name, text]
    : ['set-option', '-pq', '-t', pane, name, text];
}

export function clearCommands(published: Published, panes: Iterable<string>): Command[] {
  const { kind, name } = published;
  if (isVariable(published)) return [['set-environment', '-gu', name]];
  const onPanes = kind === 'pane' ? [...panes].filter((pane) => pane !== GLOBAL) : [];
  return [
    ['set-option', '-gqu', name],
    ...onPanes.map((pane) => ['set-option', '-pqu', '-t', pane, name]),
  ];
}
