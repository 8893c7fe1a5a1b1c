import type { Observable } from 'rxjs';
import type { Connection } from '../connection';
import { needsPins, PIN } from '../pins';
import { commandLine } from '../quote';
import { requery } from '../requery';
import { EVENT_HOOKS, hook, missingHooks, WAKE } from '../hooks';

/** A client can come and leave again before the daemon has heard of it. */
const PINNING_HOOKS = ['session-created', 'client-session-changed'].map(hook);

function actionOf(name: string, version: string): string {
  return commandLine(needsPins(version) && PINNING_HOOKS.includes(name) ? [PIN, WAKE] : [WAKE]);
}

async function restoreHooks({ send, server }: Connection): Promise<void> {
  const missing = await missingHooks(send, EVENT_HOOKS);
  if (missing.length === 0) return;
  // Signal once, since events may have been missed while the hooks were gone.
  await send([
    ...missing.map((name) => ['set-option', '-gq', name, actionOf(name, server.version)]),
    WAKE,
  ]);
}

/** Sets the hooks that wake the event client, and after each signal puts back any that is missing. */
export function keepHooks(connection: Connection, signals$: Observable<unknown>): Observable<void> {
  return requery(signals$, () => restoreHooks(connection));
}
