import type { Report } from './checks';
import type { ForgeClient } from '../../forge/client';
import { isRefusal } from '../../forge/api';
import type { Host } from '../../forge/hosts';
import { projectKey, type Project } from '../../forge/remotes';

export interface Found {
  report: Report;
  /** The project that had the checks, which is asked first the next time. */
  from?: string;
}

/** The checks of the first project that has any. A fork has those of a push, upstream a PR's. */
export async function fetchReport(
  clientFor: (host: Host) => ForgeClient,
  projects: readonly Project[],
  commit: string,
  { from, signal }: { from?: string; signal?: AbortSignal } = {},
): Promise<Found> {
  const preferred = (project: Project) => Number(projectKey(project) === from);
  let empty: Report | undefined;
  let hidden: unknown;
  for (const project of projects.toSorted((a, b) => preferred(b) - preferred(a))) {
    try {
      const report = await clientFor(project.host).fetch(project.path, commit, signal);
      if (report.checks.length > 0) return { report, from: projectKey(project) };
      if (!empty?.pushed) empty = report;
    } catch (error) {
      // Another remote's success must not stand in for checks that merely could not be read.
      if (!isRefusal(error, 404) || preferred(project)) throw error;
      hidden ??= error;
    }
  }
  if (empty && (empty.pushed || !hidden)) return { report: empty };
  throw hidden;
}
