import { auditTime, combineLatest, map, merge, type Observable } from 'rxjs';
import { combineByKey } from '../../../streams/operators/combine-by-key';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { shared } from '../../../streams/operators/shared';
import { EVERYWHERE } from '../../../streams/runtime/place';
import type { Runtime } from '../../../streams/runtime/runtime';
import { dig } from '../../../streams/text/json';
import { defineRequest } from '../../protocol/request';
import { requery } from '../../tmux/link/requery';
import { namedPanes } from '../../tmux/view/find-panes';
import type { Feature, FeatureContext } from '../feature';
import { inboxOf, type Inbox, type Project } from './items';

/** Lets the sources that one change affects catch up with each other. */
const SETTLE_MS = 10;

function followProject(runtime: Runtime, path: string): Observable<Project> {
  const read = (name: string, field: string) =>
    runtime.readBuiltIn({ name, fields: [field], place: { scope: 'path', path } });
  return combineLatest({
    git: read('git', 'branch'),
    ci: read('ci', 'state'),
    pr: read('pr', 'review'),
  });
}

function followInbox(context: FeatureContext): Observable<Inbox> {
  const { runtime, catalog, tmux, system } = context;
  const { marks$, paneCommands$ } = runtime.inputs;
  // A window's name usually follows its command.
  const panes$ = requery(merge(marks$, paneCommands$), async () =>
    namedPanes((await tmux()).send),
  ).pipe(shared());
  const projects$ = panes$.pipe(
    map(
      (panes) => new Map([...panes.values()].flatMap(({ path }) => (path ? [[path, path]] : []))),
    ),
    combineByKey((path) => followProject(runtime, path)),
  );
  const reviews$ = runtime.readBuiltIn({ name: 'reviews', place: EVERYWHERE });
  return combineLatest({
    marks: marks$,
    agents: context.agents$,
    signs: catalog.follow('marks').pipe(map((one) => dig(one?.config, 'signs') as Inbox['signs'])),
    panes: panes$,
    projects: projects$,
    reviews: reviews$,
  }).pipe(auditTime(SETTLE_MS, system.clock.scheduler), map(inboxOf), distinctJson());
}

/** The list behind `statusd inbox`. It runs only while that is open. */
export const inbox = {
  name: 'inbox',
  start: (context) => ({
    requests: [defineRequest('inbox', {}, () => followInbox(context))],
  }),
} satisfies Feature;
