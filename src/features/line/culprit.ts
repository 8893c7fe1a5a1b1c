import {
  catchError,
  combineLatest,
  concat,
  connect,
  defer,
  distinctUntilChanged,
  exhaustMap,
  map,
  of,
  switchMap,
  timer,
  withLatestFrom,
  type Observable,
} from 'rxjs';
import { abortable } from '../../../streams/operators/abortable';
import { distinctJson } from '../../../streams/operators/distinct-json';
import { programIn, RUNNER } from '../../../streams/providers/program/name';
import type { Sample } from '../../../streams/runtime/provider';
import { levelOf, numberOf } from '../../../streams/runtime/segment';
import type { PartConfig } from '../../../streams/runtime/settings';
import { messageOf } from '../../../streams/system/errors';
import { processReader } from '../../../streams/system/process-reader';
import { listProcesses, type ProcessUsage } from '../../../streams/system/process-usage';
import type { System } from '../../../streams/system/system';
import { printable, shorten } from '../../../streams/text/printable';
import type { Source, SourceReader } from '../../tmux/demand/targets';
import type { View } from '../../tmux/view/view';
import { cpuWeights, heaviest, memoryWeights } from './heaviest';

const LISTING_MS = 3000;
const NAME_CELLS = 12;
/** Of the whole machine. Below it, the load probably comes from where statusd cannot see, such as another container. */
const LEAST_SHARE = { cpu: 0.2, memory: 0.05 };
const GAUGES = { cpu: 'usage', memory: 'percent' };

type Resource = keyof typeof GAUGES;

/** What makes a CPU or memory part red. */
export interface Culprit {
  name: string;
  pane?: string;
  /** Such as `api:2`. */
  window?: string;
}

export const culpritIn = (sample: Sample & { culprit?: Culprit }) => sample.culprit;

async function nameOf(system: System, { name, pid }: ProcessUsage, signal: AbortSignal) {
  const script = RUNNER.test(name) && programIn((await processReader(system, signal))(pid).words);
  return shorten(printable(script || name), NAME_CELLS);
}

function followCulprit(
  resource: Resource,
  { runtime: { system }, view$ }: SourceReader,
): Observable<Culprit | undefined> {
  const { os, clock } = system;
  const capacity = resource === 'cpu' ? (os.cpus().length * LISTING_MS) / 1000 : os.totalmem();
  return defer(() => {
    let before: ProcessUsage[] | undefined;
    async function find({ panes, byId }: View, signal: AbortSignal): Promise<Culprit | undefined> {
      const now = await listProcesses(system, signal);
      const weights =
        resource === 'memory' ? memoryWeights(now) : before ? cpuWeights(before, now) : [];
      before = now;
      const found = heaviest(weights, new Map(panes.map(({ pid, id }) => [pid, id])));
      if (!found || found.amount < LEAST_SHARE[resource] * capacity) return undefined;
      const tab = byId?.get(found.pane ?? '')?.tab;
      const window = tab && `${shorten(printable(tab.sessionName), NAME_CELLS)}:${tab.index}`;
      return { name: await nameOf(system, found.process, signal), pane: found.pane, window };
    }
    return timer(0, LISTING_MS, clock.scheduler).pipe(
      withLatestFrom(view$),
      exhaustMap(([, view]) => abortable((signal) => find(view, signal))),
    );
  }).pipe(
    catchError((error: unknown) => {
      system.warn(`the processes could not be listed: ${messageOf(error)}`);
      return of(undefined);
    }),
    distinctJson((culprit) => [culprit]),
  );
}

/** For CPU and memory, adds the culprit to each sample. Processes are listed only while it is past `critical`. */
export function withCulprit(source: Source, config: PartConfig): Source {
  const { provider: name, fields } = source;
  if (name !== 'cpu' && name !== 'memory') return source;
  const isRed = (sample: Sample) =>
    levelOf(numberOf(sample, GAUGES[name]) ?? 0, config) === 'critical';
  const read: Source['read'] = (place, visible$, reader) => {
    const found$ = concat(
      of(undefined),
      reader.share(`culprit ${name}`, followCulprit(name, reader)),
    );
    const samples$ = reader.runtime.read({ name, fields, place, visible$ }).pipe(
      connect((shared$) => {
        const culprit$ = shared$.pipe(
          map(isRed),
          distinctUntilChanged(),
          switchMap((red) => (red ? found$ : of(undefined))),
        );
        return combineLatest([shared$, culprit$], (sample, culprit) =>
          culprit ? { ...sample, culprit } : sample,
        );
      }),
    );
    return reader.share(
      `with culprit ${name} ${JSON.stringify([fields, config.critical])}`,
      samples$,
    );
  };
  return { ...source, read };
}
