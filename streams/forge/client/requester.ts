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

/** Puts the requests of one resource to whichever hosts it needs. */
export interface Requester {
  withApi<T>(host: Host, work: (api: Api) => Promise<T>): Promise<T>;
  /** Empty for a project that cannot be read. */
  projectInfo(project: Project): Promise<ProjectInfo>;
  requests(): number;
}

/** What all resources to forges share: the clients, with their tokens and budgets, and the cache. */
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
        // A refusal is not kept: signing in may end it.
        if (value) slot.set({ value, at: system.clock.now() });
        else context.requests++;
        return value ?? {};
      },
    };
  }
  return { clientFor, slotFor, requesterFor };
}

/** These projects, and the one that the first is a fork of, where its pull requests live. */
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
