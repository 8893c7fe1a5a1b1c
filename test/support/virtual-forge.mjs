import { NEVER, of, startWith, Subject } from 'rxjs';
import { onTestFinished } from 'vitest';
import { Forge } from '../../e2e/support/forge.mjs';
import { poll } from '../../streams/forge/polling/poller';
import { pollAt } from '../../streams/forge/polling/follow-resource';
import { pullResource } from '../../streams/forge/polling/pull-resource';
import { FORGES } from '../../streams/forge/registry';
import { shared } from '../../streams/operators/shared';
import { followReport } from '../../streams/providers/ci/follow-report';
import { Clock } from '../../streams/system/clock';
import { useVirtualTime } from './harness.mjs';

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;

/** A forge in virtual time. `override` may return parts of a response, in place of the forge's. */
export function virtualForge({ kind = 'github', token, override = () => ({}) } = {}) {
  useVirtualTime();
  const started = Date.now();
  const forge = new Forge();
  const world = { forge, times: [], activity$: new Subject(), stored: new Map() };
  const system = {
    env: { TOKEN: token },
    clock: new Clock(),
    files: { bytes: async () => undefined },
    processes: { optionalOutput: async () => undefined },
    watcher: { file: () => new Subject() },
    store: { read: (key) => world.stored.get(key), write() {} },
    async http({ url, headers, body }) {
      world.times.push(Date.now() - started);
      const [status, received = {}, data] = await forge.answer(url, headers.Authorization, body);
      return { status, headers: received, body: JSON.stringify(data ?? {}), ...override() };
    },
  };
  const kept = new Map();
  const keep = (create) => kept.get(create) ?? kept.set(create, create(system)).get(create);
  const context = {
    ...system,
    singleton: keep,
    visible$: of(true),
    activity$: world.activity$,
    refreshing: () => false,
    config: { ttl: 30_000 },
    share(key, create) {
      // There is no repository, and so no push.
      if (key.startsWith('pushes ')) return NEVER.pipe(startWith(0));
      return kept.get(key) ?? kept.set(key, create(context).pipe(shared())).get(key);
    },
  };
  /** Gives the list that the progress arrives in. */
  function record(updates$) {
    const seen = [];
    const subscription = updates$.subscribe((one) => seen.push(one));
    onTestFinished(() => subscription.unsubscribe());
    return seen;
  }
  const api = `https://forge.example/api/v${{ github: 3, gitlab: 4, gitea: 1 }[kind]}`;
  const host = {
    name: 'forge.example',
    forge: FORGES.find((one) => one.kind === kind),
    api,
    tokenVariable: 'TOKEN',
  };
  return Object.assign(world, {
    host,
    revision(commit, paths = ['o/r']) {
      const projects = paths.map((path) => ({ host, path }));
      return {
        projects,
        heads: [{ project: projects[0], branch: 'topic' }],
        branch: 'topic',
        commit,
      };
    },
    poll: (resource, pushes$) => record(poll(context, resource, pushes$)),
    followReport: (at) => record(followReport(context, {}, at)),
    followPull: (at) =>
      record(pollAt(context, {}, at.commit, pullResource(at, context.config.ttl))),
    gaps: () => [...new Set(world.times)].map((time, i, all) => time - all[i - 1]).slice(1),
  });
}
