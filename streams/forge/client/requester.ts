import type { System } from '../../system/system';
import { DAY_MS, fallbackOn, type Api } from '../api';
import { projectInfoSchema, projectKey, type Host, type Project, type ProjectInfo } from '../forge';
import { createCache } from './cache';
import { ForgeClient, type RequestContext } from './client';

/** The state that all pollers share: a client for each host, and the cache. */
export function createForgeAccess(system: System) {
  const slotFor = createCache(system);
  const clients = new Map<string, ForgeClient>();
  function clientFor(host: Host): ForgeClient {
    const key = JSON.stringify(host);
    const client = clients.get(key) ?? new ForgeClient(system, host);
    clients.set(key, client);
    return client;
  }

  /** Sends the requests of one fetch, to any number of hosts, and counts them. */
  function requesterFor({ topic, ttl }: { topic: string; ttl: number }, signal?: AbortSignal) {
    const context: RequestContext = { topic, ttl, signal, requests: 0 };
    return {
      withApi: <T>(host: Host, work: (api: Api) => Promise<T>) =>
        clientFor(host).withApi(context, work),
      requests: () => context.requests,
      /** Empty for a project that cannot be read. */
      async projectInfo(project: Project): Promise<ProjectInfo> {
        const { host, path } = project;
        const slot = slotFor(`project ${projectKey(project)}`, projectInfoSchema);
        const held = slot.get();
        if (held && Math.abs(system.clock.now() - held.at) < DAY_MS) return held.value;
        const fetch = (api: Api) => host.forge.projectInfo(api, path);
        const value = await clientFor(host)
          .withApi({ ...context, topic: 'project' }, fetch)
          .catch(fallbackOn([403, 404], undefined));
        // An error is not cached, since signing in may fix it.
        if (value) slot.set({ value, at: system.clock.now() });
        else context.requests++;
        return value ?? {};
      },
    };
  }
  return { clientFor, slotFor, requesterFor };
}

export type Requester = ReturnType<ReturnType<typeof createForgeAccess>['requesterFor']>;

/** The project that the first of these is a fork of, unless it is one of them. */
export async function missingParent(requester: Requester, projects: readonly Project[]) {
  const [first] = projects;
  const path = first && (await requester.projectInfo(first)).parent;
  const keys = projects.map((project) => projectKey(project).toLowerCase());
  const parents = first && path ? [{ host: first.host, path }] : [];
  return parents.filter((parent) => !keys.includes(projectKey(parent).toLowerCase()));
}
