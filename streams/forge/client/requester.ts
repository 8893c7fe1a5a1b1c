import * as v from 'valibot';
import type { System } from '../../system/system';
import { dig, digText } from '../../text/json';
import { projectPath, repoPath, whenRefused, type Api } from '../api';
import { createClients, type Errand } from './client';
import { projectKey, type Project } from '../remotes';
import { createResults } from './cache';
import type { Host } from '../sign-in';

const ABOUT_TTL_MS = 24 * 60 * 60_000;

const aboutSchema = () =>
  v.object({
    id: v.optional(v.number()),
    /** Its name now, which a remote's URL may predate. */
    path: v.optional(v.string()),
    defaultBranch: v.optional(v.string()),
    /** The project that it is a fork of. */
    parent: v.optional(v.string()),
  });
export type About = v.InferOutput<ReturnType<typeof aboutSchema>>;

function toAbout(body: unknown): About {
  const pathOf = (data: unknown) =>
    digText(data, 'full_name') ?? digText(data, 'path_with_namespace');
  return {
    id: Number(dig(body, 'id')) || undefined,
    path: pathOf(body),
    defaultBranch: digText(body, 'default_branch'),
    parent: pathOf(dig(body, 'parent') ?? dig(body, 'forked_from_project')),
  };
}

/** Puts the requests of one question to whichever hosts it needs. */
export interface Asker {
  ask<T>(host: Host, work: (api: Api) => Promise<T>): Promise<T>;
  /** Empty for a project that cannot be read. */
  about(project: Project): Promise<About>;
  requests(): number;
}

/** What all questions to forges share: the clients, with their tokens and budgets, and the cache. */
export function createForges(system: System) {
  const clientFor = createClients(system);
  const slotFor = createResults(system);

  function askerFor(topic: string, signal?: AbortSignal): Asker {
    const errand: Errand = { topic, signal, requests: 0 };
    return {
      ask: (host, work) => clientFor(host).ask(errand, work),
      requests: () => errand.requests,
      async about(project) {
        const { host, path } = project;
        const slot = slotFor(`project ${projectKey(project)}`, aboutSchema);
        const held = slot.get();
        if (held && Math.abs(system.clock.now() - held.at) < ABOUT_TTL_MS) return held.value;
        const address = (host.kind === 'gitlab' ? projectPath : repoPath)(path);
        const value = await clientFor(host)
          .ask({ topic: 'about', signal, requests: 0 }, (api) => api.get(address, toAbout))
          .catch(whenRefused([403, 404], undefined));
        // A refusal is not kept: signing in may end it.
        if (value) slot.set({ value, at: system.clock.now() });
        else errand.requests++;
        return value ?? {};
      },
    };
  }
  return { clientFor, slotFor, askerFor };
}

/** These projects, and the one that the first is a fork of, where its pull requests live. */
export async function withParent(asker: Asker, projects: readonly Project[]): Promise<Project[]> {
  const [first] = projects;
  const path = first && (await asker.about(first)).parent;
  const parent = first && path ? { host: first.host, path } : undefined;
  const isParent = (one: Project) =>
    parent && projectKey(one).toLowerCase() === projectKey(parent).toLowerCase();
  return parent && !projects.some(isParent) ? [...projects, parent] : [...projects];
}
