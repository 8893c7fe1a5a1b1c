import type { NamedPane } from '../../tmux/view/find-panes';

/** Something to tell the user. */
export interface Notice {
  /** Whether it is about this pane. */
  isAbout: (pane: NamedPane) => boolean;
  /** Undefined if it is no longer true. */
  describe: (pane: NamedPane) => string | undefined;
  /** Who gets a tmux message: the clients that are in such a pane, or all if none is looking at it. */
  messageFor?: 'there' | 'elsewhere';
}

const MOST_NAMED = 3;

/** One text for a burst of notices. */
export function summarize(texts: readonly string[]): string {
  const distinct = [...new Set(texts)];
  const more = distinct.length - MOST_NAMED;
  return distinct.slice(0, MOST_NAMED).join(' | ') + (more > 0 ? ` | and ${more} more` : '');
}
