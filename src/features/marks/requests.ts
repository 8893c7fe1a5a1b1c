import { firstValueFrom } from 'rxjs';
import { isResult, MARK_ACTIONS, stateNamed, statesIn } from '../../../streams/runtime/marks';
import { AGENT_EVENT } from '../../protocol/agent-event';
import { milliseconds, optional, paneId, pid, text } from '../../protocol/arguments';
import { defineRequest } from '../../protocol/request';
import { namedPanes } from '../../tmux/view/find-panes';
import type { FeatureContext } from '../feature';
import { goToNext, goToPane } from './go-to';
import type { Inspector } from './inspector';
import { listMarks } from './list';
import type { Marking } from './marking';

const MARK = {
  state: text,
  pane: optional(paneId),
  text: optional(text),
  pid: optional(pid),
  idle_ms: optional(milliseconds),
};
const GO_TO = { pane: paneId, from_pane: optional(paneId), from_session: optional(text) };

export function markRequests(marking: Marking, inspector: Inspector, context: FeatureContext) {
  const { marks$ } = inspector;
  return [
    defineRequest('mark', MARK, async ({ state, pane, text = '', pid, idle_ms: idle }) => {
      const tmux = await context.tmux();
      if (state === 'next') {
        return { pane: await goToNext(tmux, await firstValueFrom(marks$), { pane }) };
      }
      if (!pane) throw new Error('"pane" is missing');
      if (state === 'clear') {
        marking.clear(pane, statesIn(text));
        return {};
      }
      const mark = { state: stateNamed(state, MARK_ACTIONS), text, pid, idle };
      await marking.set(tmux, pane, isResult(mark) ? { ...mark, idle: undefined } : mark);
      return {};
    }),
    defineRequest('agent', AGENT_EVENT, async (event) => {
      await inspector.agents.report(event);
      await inspector.inspectOnce();
      return {};
    }),
    defineRequest('marks', {}, async () => {
      const { send } = await context.tmux();
      const [marks, panes] = await Promise.all([firstValueFrom(marks$), namedPanes(send)]);
      return { marks: listMarks(marks, panes, context.system.clock.now()) };
    }),
    defineRequest('goto', GO_TO, async ({ pane, from_pane, from_session }) => {
      await goToPane(await context.tmux(), pane, { pane: from_pane, session: from_session });
      return {};
    }),
  ] as const;
}
