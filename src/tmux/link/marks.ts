/** What statusd keeps in the server besides values. The variables are hidden from programs. */
export const MARKS = {
  /** The pid of the daemon that publishes. */
  owner: 'STATUSD_PID',
  /** Each published name with its kind, so that they can be cleared after a crash. */
  names: 'STATUSD_NAMES',
  /** Set while only the link has ever attached, which tmux cannot tell from a person. */
  unvisited: 'STATUSD_UNVISITED',
  /** Set while notifications wait for a control client to connect. */
  hold: 'STATUSD_HOLD',
  /** The session where the link is known to be. */
  seat: 'STATUSD_SEAT',
  /** A session option on the link's own session. */
  ownSession: '@statusd_seat',
} as const;

/** At an index that leaves the user's own hooks alone. */
const hook = (name: string) => `${name}[7419]`;

/** These wake a waiting link. */
export const WAKE_HOOKS = {
  // `tmux new` fires no client-attached; a session's own hook may hide either of the two.
  person: [hook('client-session-changed'), hook('client-attached')],
  session: [hook('session-created')],
};
export const HOLD_HOOK = hook('pane-title-changed');
/** Only a seated link has this, so it can share its place with one that wakes the link. */
export const SWITCH_HOOK = hook('client-session-changed');
export const CLOSING_HOOK = hook('client-detached');

export const removeHook = (name: string) => ['set-hook', '-gu', name];
export const REMOVE_WAKE_HOOKS = Object.values(WAKE_HOOKS).flat().map(removeHook);
