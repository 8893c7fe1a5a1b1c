/** What statusd keeps in the server besides values. The variables are hidden from programs. */
export const MARKS = {
  /** The pid of the daemon that publishes. */
  owner: 'STATUSD_PID',
  /** Each published name with its kind, so that they can be cleared after a crash. */
  names: 'STATUSD_NAMES',
  /** Set while only the link has ever attached, which tmux cannot tell from a person. */
  unvisited: 'STATUSD_UNVISITED',
  /** A session option on the link's own session. */
  ownSession: '@statusd_seat',
} as const;

/** The hooks that wake a waiting link, at an index that leaves the user's own alone. */
export const WAKE_HOOKS = {
  // `tmux new` fires no client-attached; a session's own hook may hide either of the two.
  person: ['client-session-changed[7419]', 'client-attached[7419]'],
  session: ['session-created[7419]'],
};

export const REMOVE_WAKE_HOOKS = Object.values(WAKE_HOOKS)
  .flat()
  .map((hook) => ['set-hook', '-gu', hook]);
