import type { Api } from '../../../forge/api';
import type { Position } from '../../../forge/position';
import type { Report } from '../checks';

export type Subject = Pick<Position, 'commit' | 'heads' | 'pull'>;

/** What one project knows of a commit. */
export type FetchChecks = (
  api: Api,
  project: string,
  subject: Subject,
) => Promise<Omit<Report, 'url'>>;

export const UNPUSHED = { checks: [], pushed: false };
