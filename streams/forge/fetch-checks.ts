import type { Api } from './api';
import type { Revision } from './polling/follow-resource';
import type { Report } from './checks';

export type Subject = Pick<Revision, 'commit' | 'heads' | 'pull'>;

/** What one project knows of a commit. */
export type FetchChecks = (
  api: Api,
  project: string,
  subject: Subject,
) => Promise<Omit<Report, 'url'>>;

export const UNPUSHED = { checks: [], pushed: false };
