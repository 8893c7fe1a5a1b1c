import * as v from 'valibot';
import type { System } from '../../system/system';
import { fallbackOn, type Api } from '../api';
import { projectKey, type Host, type Project, type ProjectInfo } from '../forge';
import { createCache } from './cache';
import { createClients, type RequestContext } from './client';

const PROJECT_INFO_TTL_MS = 24 * 60 * 60_000;

const projectInfoSchema = () =>
  v.object({
    id: v.optional(v.number()),
    path: v.optional(v.string()),
    defaultBranch: v.optional(v.string()),
    parent: v.optional(v.string()),
  });

/** Sends the requests of one fetch, to any number of hosts, and counts them. */
export interface Requester {
  withApi<T>(host: Host, work: (api: Api) => Promise<T>): Promise<T>;
  /** Empty for a project that cannot be read. */
  projectInfo(project: Project): Promise<ProjectInfo>;
  requests(): number;
}

/** The state that all pollers share: a client for each host, and the cache. */
export function createForgeAccess(system: System) {
  const clientFor = createClients(system);
  const slotFor = createCache(system);

  function requesterFor(topic: string, signal?: AbortSignal): Requester {
    const context: RequestContext = { topic, signal, requests: 0 };
    return {
      withApi: (host, work) => clientFor(host).withApi(context, work),
      requests: () => context.requests,
      async projectInfo(project) {
        const { host, path } = project;
        const slot = slotFor(`project ${projectKey(project)}`, projectInfoSchema);
        const held = slot.get();
        if (held && Math.abs(system.clock.now() - held.at) < PROJECT_INFO_TTL_MS) return held.value;
        const value = await clientFor(host)
          .withApi({ topic: 'about', signal, requests: 0 }, (api) =>
            host.forge.projectInfo(api, path),
          )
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

/** Adds the parent of the first project, since a fork's pull requests are there. */
export async function withParent(
  requester: Requester,
  projects: readonly Project[],
): Promise<Project[]> {
  const [first] = projects;
  const path = first && (await requester.projectInfo(first)).parent;
  const parent = first && path ? { host: first.host, path } : undefined;
  const isParent = (one: Project) =>
    parent && projectKey(one).toLowerCase() === projectKey(parent).toLowerCase();
  return parent && !projects.some(isParent) ? [...projects, parent] : [...projects];
}
