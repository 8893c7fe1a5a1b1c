import { homedir } from 'node:os';
import { basename } from 'node:path';
import {
  asapScheduler,
  auditTime,
  combineLatest,
  distinctUntilChanged,
  filter,
  map,
  type Observable,
} from 'rxjs';
import { combineByKey } from '../../../streams/operators/combine-by-key';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { onceLasting } from '../../../streams/operators/once-lasting';
import { iconOf } from '../../../streams/providers/program/icons';
import { SHELL } from '../../../streams/providers/program/name';
import type { Place } from '../../../streams/runtime/place';
import type { Value } from '../../../streams/runtime/provider';
import { storedPlace } from '../../../streams/runtime/stored';
import { shorten } from '../../../streams/text/printable';
import type { TableSource } from '../../tmux/demand/tables';
import type { SourceReader } from '../../tmux/demand/targets';
import type { Pane } from '../../tmux/view/panes';
import type { View } from '../../tmux/view/view';
import { distinctNames, type Work } from './distinct-names';

/** A command that ends sooner than this does not change its tab. */
const LASTING = { ms: 1500, checkMs: 150 };
const WORD_CELLS = 20;

interface Running {
  name?: string;
  command?: string;
  host?: string;
}

const textIn = (value: Value | undefined) => (typeof value === 'string' ? value : undefined);
const word = (text: string | undefined) => text && shorten(text, WORD_CELLS);
const isShell = ({ name, host }: Running) => host === undefined && SHELL.test(name ?? 'sh');

function valuesOf({ runtime }: SourceReader, name: string, field: string, place: Place) {
  return runtime.readBuiltIn({ name, fields: [field], place }).pipe(
    filter(({ loading }) => !loading),
    map(({ values }) => values),
  );
}

function followRunning(reader: SourceReader, pane: string): Observable<Running> {
  const place = { scope: 'pane', pane } as const;
  const running$ = combineLatest([
    valuesOf(reader, 'program', 'name', place),
    valuesOf(reader, 'ssh', 'host', place),
  ]).pipe(
    map(([{ name, command }, { host }]): Running => ({
      name: textIn(name),
      command: textIn(command),
      host: textIn(host),
    })),
    // A pane that has just opened is not known yet.
    filter(({ name }) => name !== undefined),
    distinctJson(),
    onceLasting(
      { ...LASTING, check: reader.connection.snapshots.poll, isImmediate: isShell },
      reader.runtime.system.clock.scheduler,
    ),
  );
  return reader.share(`running ${pane}`, running$);
}

function followWork(reader: SourceReader, { id, path }: Pane): Observable<Work> {
  const nameOf = (folder: string) => (folder === homedir() ? '~' : basename(folder) || folder);
  return combineLatest([
    followRunning(reader, id),
    valuesOf(reader, 'git', 'branch', { scope: 'path', path }),
  ]).pipe(
    map(([running, { root, branch }]) => ({
      running: isShell(running) ? undefined : word(running.host ?? running.name),
      project: word(nameOf(textIn(root) ?? path)) ?? '',
      branch: word(textIn(branch)),
      folder: word(nameOf(path)) ?? '',
    })),
    distinctJson(),
  );
}

const workKey = ({ id, path }: Pane) => `${id} ${path}`;
const namedByTmux = ({ panes }: View) =>
  panes.filter(({ active, tab }) => active && tab?.isAutomatic);

/** By the id of each window's active pane. */
function namesOf(view: View, works: ReadonlyMap<string, Work>): Map<string, string> {
  const sessions = new Map<string, { id: string; work: Work }[]>();
  for (const pane of namedByTmux(view)) {
    const [work, windows = []] = [works.get(workKey(pane)), sessions.get(pane.session)];
    if (work) windows.push({ id: pane.id, work });
    sessions.set(pane.session, windows);
  }
  return new Map(
    [...sessions.values()].flatMap((windows) => {
      const names = distinctNames(windows.map(({ work }) => work));
      return windows.map(({ id }, i) => [id, names[i] ?? ''] as const);
    }),
  );
}

function paneSource(
  id: string,
  follow: (reader: SourceReader, pane: string) => Observable<string>,
): TableSource<string> {
  return {
    id,
    provider: 'program',
    fields: [],
    scope: 'pane',
    // These two make a poll watch the hidden windows too.
    locate: ({ pane }) => storedPlace({ pane }),
    use: { allWindows: true, allPanes: false, expanded: false },
    read: (place, _, reader) =>
      follow(reader, place.scope === 'pane' ? place.pane : '').pipe(
        distinctUntilChanged(),
        map((text) => ({ values: { text }, cause: 'program' })),
      ),
    reduce: ({ values }) => textIn(values.text) ?? '',
  };
}

/** The name of each pane's window while that pane is the active one. A pane keeps its last name until it has another. */
export const smartNameSource = () =>
  paneSource('smart name', (reader, pane) => {
    const works$ = reader.view$.pipe(
      map((view) => new Map(namedByTmux(view).map((one) => [workKey(one), one]))),
      combineByKey((one) => followWork(reader, one)),
    );
    const names$ = combineLatest([reader.view$, works$]).pipe(
      auditTime(0, asapScheduler),
      map(([view, works]) => namesOf(view, works)),
    );
    return reader.share('smart names', names$).pipe(
      map((names) => names.get(pane)),
      filter((name) => name !== undefined),
    );
  });

/** The icon of each pane's program, and a space. */
export const iconSource = (own: Readonly<Record<string, string>>) =>
  paneSource('icon', (reader, pane) =>
    followRunning(reader, pane).pipe(
      map(({ name = '', command = '', host }) => iconOf(host ? ['ssh'] : [name, command], own)),
      map((icon) => icon && `${icon} `),
    ),
  );
