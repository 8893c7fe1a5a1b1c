import type { Command } from '../link/quote';

/**
 * How a name is stored: a global option, a hidden variable, a hidden variable that tmux expands
 * as it is set, or an option on each pane with a global mirror.
 */
export type Kind = 'option' | 'variable' | 'expanded' | 'pane';

export interface Published {
  kind: Kind;
  name: string;
}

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

export function encodeNames(all: Iterable<Published>): string {
  return Array.from(all, ({ kind, name }) => `${kind}:${name}`).join(' ');
}

export function decodeNames(text: string): Published[] {
  return Array.from(text.matchAll(/(option|variable|expanded|pane):(@?[\w-]+)/g), (match) => ({
    kind: match[1] as Kind,
    name: match[2] ?? '',
  }));
}
