import { existsSync, watch } from 'node:fs';
import {
  delay,
  filter,
  fromEvent,
  map,
  merge,
  mergeMap,
  Observable,
  repeat,
  take,
  throwError,
} from 'rxjs';
import { attempt } from '../../../streams/system/errors';
import { isRunning } from '../../../streams/system/is-running';
import type { System } from '../../../streams/system/system';
import { DAEMON_ENTRY } from '../../protocol/build';
import type { Features } from '../features';
import type { State } from '../wiring';
import { sweep } from './sweep';

const SIGNALS = ['SIGTERM', 'SIGINT', 'SIGHUP'];
const UPGRADE_MS = 5000;

/** Emits the name of a signal that asks the process to end, and fails on an uncaught error. */
export function interruptions(): Observable<string> {
  const signals = SIGNALS.map((name) => fromEvent(process, name).pipe(map(() => name)));
  const crashes$ = fromEvent(process, 'uncaughtException', (error: unknown) => error).pipe(
    mergeMap((error) => throwError(() => error)),
  );
  return merge(...signals, crashes$);
}

/** Emits once statusd has been uninstalled. An upgrade removes its files too, but only for a moment. */
export function uninstalls({ clock }: System): Observable<string> {
  // The file itself, since the folders above it may go too.
  const changes$ = new Observable<void>((subscriber) => {
    const watcher = attempt(() => watch(DAEMON_ENTRY, () => subscriber.next()));
    watcher?.on('error', () => subscriber.next());
    return () => watcher?.close();
  });
  return changes$.pipe(
    take(1),
    delay(UPGRADE_MS, clock.scheduler),
    repeat(),
    filter(() => !existsSync(DAEMON_ENTRY)),
    map(() => `${DAEMON_ENTRY} was removed`),
  );
}

/** Ends the children and clears what was published. Nothing interrupts it. */
export async function cleanUp(
  { processes }: System,
  features: Features,
  { server, link }: State,
  closeLink: () => void,
) {
  for (const event of [...SIGNALS, 'uncaughtException']) process.on(event, () => undefined);
  processes.killAll();
  // Through the link if possible, since a new client may be unable to reach the server.
  const swept = server && link.send && (await sweep(server, process.pid, link.send));
  closeLink();
  if (server && !isRunning(server.pid)) features.removeFiles(server);
  else if (server && !swept) await sweep(server, process.pid);
  processes.killAll();
}
