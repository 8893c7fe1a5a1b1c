import { clicks } from './clicks/feature';
import type { Feature } from './feature';
import { inbox } from './inbox/feature';
import { jobs } from './jobs/feature';
import { line } from './line/feature';
import { marks } from './marks/feature';
import { notices } from './notices/feature';
import { placeholders } from './placeholders/feature';
import { shell } from './shell/feature';

const ALL = [line, jobs, placeholders, marks, inbox, notices, clicks, shell] as const;

export const FEATURES: readonly Feature[] = ALL;

type Started = ReturnType<(typeof ALL)[number]['start']>;
export type FeatureRequestHandler = Extract<Started, { requests: unknown }>['requests'][number];
