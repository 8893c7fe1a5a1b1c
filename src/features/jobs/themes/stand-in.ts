import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';
import type { Markup } from '../../../../streams/text/markup';
import type { Setting } from '../plugins/placeholder';

export interface Drawing {
  provider: string;
  fields: readonly string[];
  draw: (sample: Sample) => Markup;
}

/** What gives the same text as a job: a provider's values, or a format that tmux expands alone. */
export type StandIn = Drawing | { format: string };

/** Undefined where a setting asks for something that only the job can do. */
export type StandInMaker = (setting: Setting) => StandIn | undefined;

export interface Theme {
  /** Finds the name of one of its `segments` in a job's command. */
  job: RegExp;
  /** What the names of its options begin with. */
  prefix: string;
  segments: Readonly<Record<string, StandInMaker>>;
}

export const textOf = ({ values }: Sample, field: string) => {
  const value = values[field];
  return typeof value === 'string' ? value : '';
};

export const loadAverages = (sample: Sample) =>
  ['load1', 'load5', 'load15'].flatMap((field) => numberOf(sample, field)?.toFixed(2) ?? []);

/** The counts of files with one letter in `git status -s`, where they are above zero. */
export function fileCounts(
  sample: Sample,
): { kind: 'added' | 'modified' | 'deleted'; count: number }[] {
  return (['added', 'modified', 'deleted'] as const)
    .map((kind) => ({ kind, count: numberOf(sample, `only_${kind}`) ?? 0 }))
    .filter(({ count }) => count > 0);
}

/** As `git rev-parse --abbrev-ref HEAD` names it. */
export const headName = (sample: Sample) =>
  (textOf(sample, 'commit') && textOf(sample, 'branch')) || 'HEAD';
