import type { Feature } from '../feature';
import { adoptionRemoval } from './adoption';
import { jobsExtension } from './extension';

/** Replaces `#()` jobs, and other plugins' placeholders, with values. */
export const jobs = {
  name: 'jobs',
  start: ({ catalog }) => ({
    extend: (options, { adopt }) => jobsExtension(options, catalog, adopt),
  }),
  undo: adoptionRemoval,
} satisfies Feature;
