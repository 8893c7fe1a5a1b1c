import { NEVER, of, type Observable } from 'rxjs';
import type { MarkMap } from './marks';

/** Something happened in a directory: a pane printed, a command finished, or a socket client asked about it. */
export interface Activity {
  directory: string;
  kind: 'output' | 'command' | 'query';
}

/** What tmux says of a pane. */
export interface PaneFacts {
  id: string;
  window: string;
  path: string;
  /** The pid of its first process. */
  pid: number;
  /** The name of its foreground process, if that was asked for. */
  command?: string;
}

/** Undefined until tmux has been asked. Empty while there is no tmux to ask. */
export type PaneMap = ReadonlyMap<string, PaneFacts> | undefined;

/** What the daemon tells providers. */
export interface Inputs {
  activity$: Observable<Activity>;
  /** tmux is asked for its panes only while something needs them. */
  panes$: Observable<PaneMap>;
  /** The same, with `command`, which makes each poll cost more. */
  paneCommands$: Observable<PaneMap>;
  /** Each pane's mark. Automatic marks are made only while this is subscribed to. */
  marks$: Observable<MarkMap>;
}

export const NO_INPUTS: Inputs = {
  activity$: NEVER,
  panes$: of(new Map()),
  paneCommands$: of(new Map()),
  marks$: of(new Map()),
};
