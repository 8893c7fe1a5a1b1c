import { sinceOf, urgencyOf, type MarkMap, type State } from '../../../streams/runtime/marks';
import type { NamedPane } from '../../tmux/view/find-panes';

/** One line of `statusd mark list`. */
export interface ListedMark {
  pane: string;
  state: State;
  text: string;
  /** In seconds. */
  age: number;
  progress: number | null;
  automatic: boolean;
  /** Such as `work:2`. */
  window: string;
  window_name: string;
  path: string;
  agent: string | null;
  task: string | null;
  detail: string | null;
}

/** The marks of open panes, the most urgent first, and among equals the oldest. */
export function listMarks(
  marks: MarkMap,
  panes: ReadonlyMap<string, NamedPane>,
  now: number,
): ListedMark[] {
  return [...marks]
    .sort(([, a], [, b]) => urgencyOf(b) - urgencyOf(a) || sinceOf(a) - sinceOf(b))
    .flatMap(([id, mark]) => {
      const pane = panes.get(id);
      if (!pane) return [];
      return {
        pane: id,
        state: mark.state,
        text: mark.text,
        age: Math.max(0, Math.floor((now - sinceOf(mark)) / 1000)),
        progress: mark.progress ?? null,
        automatic: mark.isAutomatic ?? false,
        window: pane.target,
        window_name: pane.name,
        path: pane.path,
        agent: mark.agent ?? null,
        task: mark.task ?? null,
        detail: mark.detail ?? null,
      };
    });
}
