import { join } from 'node:path';
import type { WatchedRead } from '../operators/follow-files';
import type { Files } from '../system/files';

export interface Operation {
  state: 'clean' | 'rebase' | 'am' | 'merge' | 'cherry-pick' | 'revert' | 'bisect';
  /** Such as `3/7`. */
  step: string | null;
  /** The branch that is being rebased. */
  rebasing: string | null;
}

/** The folders of a rebase or `am`, each with the files that count its steps. */
const SERIES = [
  ['rebase-merge', 'msgnum', 'end'],
  ['rebase-apply', 'next', 'last'],
] as const;
const MARKERS = [
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
] as const;

export const OPERATION_FILES = [
  ...[...SERIES, ...MARKERS].map(([name]) => name),
  'sequencer',
  'BISECT_LOG',
];

/** In the order of git's own prompt. */
export async function readOperation(
  files: Files,
  gitDir: string,
  watch?: WatchedRead['watchDirectory'],
): Promise<Operation> {
  const present = (await files.list(gitDir)).map(({ name }) => name);
  const [folder, doneFile, totalFile] = SERIES.find(([name]) => present.includes(name)) ?? [];
  if (folder) {
    watch?.(join(gitDir, folder), /^(msgnum|end|next|last|head-name|applying)$/);
    const read = async (name = '') => (await files.text(join(gitDir, folder, name)))?.trim();
    const [done, total] = [Number(await read(doneFile)), Number(await read(totalFile))];
    return {
      state: (await read('applying')) === undefined ? 'rebase' : 'am',
      step: done && total ? `${done}/${total}` : null,
      rebasing: /^refs\/heads\/(.+)/.exec((await read('head-name')) ?? '')?.[1] ?? null,
    };
  }
  let state: Operation['state'] | undefined = MARKERS.find(([name]) => present.includes(name))?.[1];
  if (!state && present.includes('sequencer')) {
    watch?.(join(gitDir, 'sequencer'), /^todo$/);
    // Between the commits of a range, only the list of what is left shows the operation.
    const todo = (await files.head(join(gitDir, 'sequencer/todo'), 8))?.toString();
    if (todo) state = todo.startsWith('revert') ? 'revert' : 'cherry-pick';
  }
  return {
    state: state ?? (present.includes('BISECT_LOG') ? 'bisect' : 'clean'),
    step: null,
    rebasing: null,
  };
}
