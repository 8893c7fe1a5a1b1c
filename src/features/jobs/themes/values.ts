import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';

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
