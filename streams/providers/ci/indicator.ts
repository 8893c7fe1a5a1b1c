import { join } from 'node:path';
import { catchError, defer, map, of, repeat, startWith, timer, type Observable } from 'rxjs';
import { followFiles, watchThroughLinks } from '../../operators/follow-files';
import { abortable } from '../../operators/abortable';
import { cache, type CacheEntry } from '../../operators/cache';
import { distinctJson } from '../../operators/distinct-json';
import { failure, whileVisible } from '../../runtime/poll';
import type { Sample, StreamContext, Value } from '../../runtime/provider';
import { RecentMap } from '../../runtime/recent-map';
import { describeFailure } from '../../system/processes';
import { outputDecoder } from '../../text/decode';
import { parseOutput } from '../script/output';
import { fingerprint, INDICATOR, readTrustList, trustListPath } from '../../system/trust';

const TIMEOUT_MS = 20_000;

export interface Indicator {
  root: string;
  path: string;
  digest: string;
  trusted: boolean;
}

const createOutputs = () => new RecentMap<string, CacheEntry<Value>>(100);

export function followIndicator(
  context: StreamContext,
  root: string,
): Observable<Indicator | undefined> {
  const path = join(root, INDICATOR);
  return context
    .share(`indicator ${root}`, (shared) =>
      followFiles(shared, async (reading) => {
        await watchThroughLinks(shared, reading, path);
        const digest = await fingerprint(shared.files, path);
        if (!digest) return undefined;
        reading.watchFile(trustListPath(shared.env));
        const trusted = (await readTrustList(shared.files, shared.env))[path] === digest;
        return { root, path, digest, trusted };
      }),
    )
    .pipe(distinctJson());
}

export function describeUntrusted({ path }: Pick<Indicator, 'path'>): string {
  return `${path} is not trusted, or has changed; read it, then run \`statusd trust\` in that repository`;
}

/** A trusted indicator's output for one commit, renewed every `ttl`. */
export function runIndicator(
  context: StreamContext,
  { root, path, digest }: Indicator,
  commit: string,
  ttl: number,
): Observable<Sample> {
  const key = `${path} ${digest} ${commit}`;
  return context.share(`${key} ${ttl}`, (shared) => {
    const outputs = shared.singleton(createOutputs);
    const slot = {
      get: () => outputs.get(key),
      set: (e: CacheEntry<Value>) => outputs.set(key, e),
    };
    const held = (): Sample => ({
      values: { status: slot.get()?.value ?? null },
      at: slot.get()?.at,
    });
    let forced = shared.refreshing();

    const run = abortable(async (signal) => {
      // A checkout may have replaced the file a moment ago, ahead of the watch that reports it.
      if ((await fingerprint(shared.files, path)) !== digest) {
        throw new Error(`${path} has changed`);
      }
      // The shell runs a file that has no `#!` line, as it would at a prompt.
      const command = { file: '/bin/sh', args: ['-c', 'exec "$0"', path], env: { PWD: root } };
      const options = { cwd: root, timeout: TIMEOUT_MS, script: path, signal };
      const finished = await shared.processes.run({ ...command, ...options });
      // Like `hub ci-status`, many of these exit non-zero to say that a check failed.
      if (finished.status !== 0 && !finished.stdout.trim()) {
        throw new Error(`${path} ${describeFailure(finished)}`);
      }
      return (
        parseOutput(outputDecoder()(finished.bytes), { output: 'text', markup: true }).value ?? null
      );
    });
    const runs = defer(() =>
      run.pipe(cache({ slot, ttl: forced ? 0 : ttl, clock: shared.clock })),
    ).pipe(
      map((): Sample => ({ ...held(), cause: INDICATOR })),
      catchError((error: unknown) => of({ ...failure(error), ...held(), stale: true })),
      repeat({
        delay() {
          forced = false;
          return timer(ttl, shared.clock.scheduler);
        },
      }),
    );
    return whileVisible(shared, runs).pipe(startWith({ ...held(), loading: true }));
  });
}
