import { rowFormat, rowsOf, type Send } from './connection';
import { SERVER_VARIABLES } from './variables';
import { commandLine, ifAnySession, type Command } from './quote';

/** The hidden variables of every kind of link. */
export const LINK_VARIABLES = {
  /** The channel that ends the running link with no session. */
  link: 'STATUSD_LINK',
  /** Set by `kill-server`, just before it ends the link and the server. */
  ending: 'STATUSD_ENDING',
  /** Set while notifications are held back, so that a seated link can connect. */
  hold: 'STATUSD_HOLD',
  /** The session where a seated link is known to be. */
  seat: 'STATUSD_SEAT',
} as const;

/** At an index that leaves the user's own hooks alone. */
export const hook = (name: string) => `${name}[7419]`;
export const removeHook = (name: string): Command => ['set-option', '-gqu', name];

/** Those of these global hooks that are not set. */
export async function missingHooks(send: Send, names: readonly string[]): Promise<string[]> {
  const lines = (
    await send([
      ['show-hooks', '-g'],
      ['show-hooks', '-gw'],
    ])
  ).flat();
  return names.filter((name) => !lines.some((line) => line.startsWith(`${name} `)));
}

/**
 * These wake the event client. A session's own hook hides a global one, so some overlap.
 *
 * None may fire when a client leaves or a session closes, since a command at that moment can crash
 * tmux before 3.8; see pins.ts.
 */
export const EVENT_HOOKS = [
  'after-split-window',
  'client-attached',
  'client-session-changed',
  'session-created',
  'session-window-changed',
  'window-linked',
  'window-pane-changed',
  // A user's `set-hook` without `-a` clears every index of that hook.
  'after-set-hook',
].map(hook);
/** Only a seated link has these. */
export const CLOSING_HOOK = hook('client-detached');
export const HOLD_HOOK = hook('pane-title-changed');
/** Tells the next client that the daemon has given up. */
export const GAVE_UP_HOOK = 'client-session-changed[7420]';
/** See kill-server.ts. */
export const KILL_SERVER_ALIAS = hook('command-alias');
export const CHANNEL = 'statusd';
export const WAKE: Command = ['wait-for', '-S', CHANNEL];

export const CLAIM: Command = ['set-environment', '-gh', SERVER_VARIABLES.owner, `${process.pid}`];
export const END_LINK: Command = [
  'if-shell',
  '-F',
  `#{${LINK_VARIABLES.link}}`,
  `${commandLine([['wait-for', '-S']])} "$${LINK_VARIABLES.link}"`,
];

/** Closes a seated link's own session. One that has already gone is no error. */
export function closeOwnSession(
  id: string,
  condition = `#{${SERVER_VARIABLES.ownSession}}`,
): Command {
  return ['if-shell', '-F', '-t', id, condition, commandLine([['kill-session', '-t', id]])];
}

/** The commands that end any link, and remove all that it has put in the server. */
export async function linkRemoval(send: Send): Promise<Command[]> {
  const [lines = []] = await send([
    ifAnySession([
      'list-sessions',
      '-F',
      rowFormat('session', 'session_id', SERVER_VARIABLES.ownSession),
    ]),
  ]);
  return [
    END_LINK,
    ...Object.values(LINK_VARIABLES).map((name) => ['set-environment', '-gu', name]),
    ...[...EVENT_HOOKS, CLOSING_HOOK, HOLD_HOOK, GAVE_UP_HOOK, KILL_SERVER_ALIAS].map(removeHook),
    WAKE,
    // Sourcing a config can clear the hook that closes these.
    ...rowsOf('session', lines).flatMap(([id = '', own]) => (own ? [closeOwnSession(id)] : [])),
  ];
}
