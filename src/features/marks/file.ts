import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  asapScheduler,
  auditTime,
  combineLatest,
  defer,
  skip,
  tap,
  type BehaviorSubject,
  type Observable,
} from 'rxjs';
import * as v from 'valibot';
import { STATES } from '../../../streams/runtime/marks';
import { sessionSchema, type Session } from './agents/session';
import type { Marks } from './store';
import type { Environment } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { replaceFile } from '../../../streams/system/files';
import { shortHash } from '../../../streams/text/hash';
import type { Server } from '../../tmux/link/server';
import { runtimeDirectory } from '../../protocol/address';

const FORMAT_VERSION = 1;

const pathOf = (env: Environment, { socket }: Server) =>
  join(runtimeDirectory(env), 'marks', `${shortHash(socket)}.json`);

function read(path: string, server: Server) {
  const mark = v.object({
    state: v.picklist(STATES),
    text: v.string(),
    at: v.number(),
    pid: v.optional(v.number()),
    idle: v.optional(v.number()),
    since: v.optional(v.number()),
    agent: v.optional(v.string()),
    task: v.optional(v.string()),
    detail: v.optional(v.string()),
  });
  const schema = () =>
    v.object({
      version: v.literal(FORMAT_VERSION),
      server: v.literal(server.pid),
      marks: v.record(v.string(), mark),
      sessions: v.optional(v.record(v.string(), sessionSchema()), {}),
    });
  return attempt(() => v.parse(schema(), JSON.parse(readFileSync(path, 'utf8'))));
}

export function removeMarks(env: Environment, server: Server): void {
  // A newer server may have the same socket, and so the same file.
  attempt(() => read(pathOf(env, server), server) && rmSync(pathOf(env, server)));
}

/** Keeps the marks in a file beside the socket, so that they outlive the daemon, though not the server. */
export function persistMarks(
  env: Environment,
  server: Server,
  marks: Marks,
  sessions: BehaviorSubject<ReadonlyMap<string, Session>>,
): Observable<unknown> {
  return defer(() => {
    const saved = read(pathOf(env, server), server);
    for (const [pane, mark] of Object.entries(saved?.marks ?? {})) marks.set(pane, mark);
    const earlier = Object.entries(saved?.sessions ?? {});
    if (earlier.length > 0) sessions.next(new Map([...earlier, ...sessions.value]));
    return combineLatest([marks.explicit$, sessions]).pipe(
      skip(1),
      auditTime(0, asapScheduler),
      tap(([all, agents]) => {
        const content = {
          version: FORMAT_VERSION,
          server: server.pid,
          marks: Object.fromEntries(all),
          sessions: Object.fromEntries(agents),
        };
        attempt(() => replaceFile(pathOf(env, server), JSON.stringify(content)));
      }),
    );
  });
}
