/** What statusd keeps in the server besides values. The variables are hidden from programs. */
export const SERVER_VARIABLES = {
  /** The pid of the daemon that publishes. */
  owner: 'STATUSD_PID',
  /** Each published name with its kind, so that they can be cleared after a crash. */
  names: 'STATUSD_NAMES',
  /** Set while only a seated link has ever attached, which tmux cannot tell from a user's client. */
  unvisited: 'STATUSD_UNVISITED',
  /** Set while statusd has bound the mouse: `=`, followed by the previous binding. */
  click: 'STATUSD_CLICK',
  /** Set during a rewrite: what the format held when it was read. */
  seen: 'STATUSD_SEEN',
  /** Set during a rewrite: what the format is to hold. */
  wanted: 'STATUSD_WANTED',
  /** Changes when the user turns out to have set a published name, so that a poll reads the options again. */
  taken: 'STATUSD_TAKEN',
  /** The commands that undo everything but the values, for a watchdog that has no Node. */
  undo: 'STATUSD_UNDO',
  /** Only removed: earlier releases set it while they had adopted jobs. */
  adopted: 'STATUSD_ADOPTED',
  /** A session option on a seated link's own session. */
  ownSession: '@statusd_seat',
} as const;

/** Holds `=`, and then the global value that statusd last gave this option. */
export const copyVariable = (name: string) => `STATUSD_COPY_${name}`;

const INTERNAL =
  /^@statusd_(originals$|(line|part|color|job|jobformat|seen|copy|replaced|kept|was|users|themes)_)/;
/** An option that statusd made, such as a piece of a themed line. `@statusd_theme` is a user's typing mistake. */
export const isInternal = (name: string) => INTERNAL.test(name);

/**
 * How a name is stored: a global option, a hidden variable, a hidden variable that tmux expands
 * as it is set, an option on each pane with a global mirror, or hidden variables whose names
 * begin with it.
 */
export type Kind = 'option' | 'variable' | 'expanded' | 'pane' | 'table';

export interface Published {
  kind: Kind;
  name: string;
}

export function encodeNames(all: Iterable<Published>): string {
  return Array.from(all, ({ kind, name }) => `${kind}:${name}`).join(' ');
}

export function decodeNames(text: string): Published[] {
  return Array.from(
    text.matchAll(/(option|variable|expanded|pane|table):(@?[\w-]+)/g),
    (match) => ({
      kind: match[1] as Kind,
      name: match[2] ?? '',
    }),
  );
}
