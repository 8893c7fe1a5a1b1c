import { encodePath, hasStatus } from '../../forge/api';
import { stateOf, type Check, type Report } from '../../forge/checks';
import { missingParent, type Requester } from '../../forge/client/requester';
import { projectKey, type Project, type Revision } from '../../forge/forge';
import { siteOf } from '../../forge/sign-in';
import { messageOf } from '../../system/errors';

export interface StoredReport {
  report: Report;
  /** The projects that had checks. Absent in results of versions that read only one project. */
  sources?: string[];
  /** By project, the names that can satisfy a required check. Absent in older results. */
  contexts?: Record<string, string[]>;
  /** Absent in results of versions that did not store GitLab's merge request beside them. */
  needsPull?: boolean;
}

async function fetchFrom(requester: Requester, { host, path }: Project, revision: Revision) {
  const found = await requester.withApi(host, (api) => host.forge.checks(api, path, revision));
  const site = siteOf(host);
  const absolute = (url: string) => (url.startsWith('/') ? new URL(url, site).href : url);
  return {
    ...found,
    contexts: (found.forRules ?? found.checks).map(({ name }) => name),
    checks: found.checks.map((check) => ({ ...check, url: absolute(check.url) })),
    url: `${site}/${encodePath(path)}${host.forge.commitPage}${revision.commit}`,
  };
}

/** Two remotes may be one project, or show one pipeline. */
function joined(reports: readonly Report[], notes: readonly string[]): Report | undefined {
  const checks = reports.reduce<Check[]>((all, report) => {
    const seen = new Set(all.map((check) => JSON.stringify(check)));
    return [...all, ...report.checks.filter((check) => !seen.has(JSON.stringify(check)))];
  }, []);
  const main =
    reports.find((one) => one.checks.length > 0) ??
    reports.find(({ pushed }) => pushed) ??
    reports[0];
  const all = [...new Set([...reports.flatMap((report) => report.notes ?? []), ...notes])];
  const unread = reports.find((report) => report.unread)?.unread;
  return (
    main && {
      checks,
      pushed: main.pushed,
      url: main.url,
      unread,
      ...(all.length > 0 && { notes: all }),
    }
  );
}

/** The checks of all the projects together: a fork has those of a push, upstream a pull request's. */
export async function fetchReport(
  requester: Requester,
  revision: Revision,
  before?: StoredReport,
): Promise<StoredReport> {
  const reports = new Map<string, Report & { contexts: string[] }>();
  const failures: { error: unknown; note: string; matters: boolean }[] = [];
  const home = revision.projects[0]?.host;
  async function read(project: Project) {
    const key = projectKey(project);
    try {
      reports.set(key, await fetchFrom(requester, project, revision));
    } catch (error) {
      // A deleted remote or an unreachable mirror is skipped, unless it had checks before.
      const isAside = hasStatus(error, 404) || project.host.api !== home?.api;
      const matters = !isAside || (before?.sources?.includes(key) ?? false);
      if (matters && reports.size === 0) throw error;
      failures.push({ error, matters, note: `cannot read ${project.path}: ${messageOf(error)}` });
    }
  }
  for (const project of revision.projects) await read(project);
  if ([...reports.values()].some(({ pushed }) => pushed)) {
    for (const parent of await missingParent(requester, revision.projects)) await read(parent);
  }

  const report = joined(
    [...reports.values()],
    failures.map(({ note }) => note),
  );
  const fatal =
    failures.find(({ matters }) => matters) ?? (report?.pushed ? undefined : failures[0]);
  // A failure stands, whatever the unread projects would add.
  if (!report || (fatal && stateOf(report) !== 'failure')) throw fatal?.error;
  const sources = [...reports].flatMap(([key, { checks }]) => (checks.length > 0 ? [key] : []));
  const contexts = Object.fromEntries(Array.from(reports, ([key, one]) => [key, one.contexts]));
  return { report, sources, contexts, needsPull: true };
}
