import { join } from 'node:path';
import { map, type Observable } from 'rxjs';
import { followFiles, type WatchedRead } from '../operators/follow-files';
import { MIB } from '../limits';
import { distinctJson } from '../operators/distinct-json';
import type { StreamContext } from '../runtime/provider';
import type { System } from '../system/system';
import { OPERATION_FILES, readOperation, type Operation } from './operation';
import type { Repository } from './repository';
import { gitCommand } from './run-git';
import { recheckTriggers } from './recheck';

const HASH = /^([0-9a-f]{40}|[0-9a-f]{64})$/;
const LARGEST_PACKED_REFS = 4 * MIB;

const HEAD_FILES = new RegExp(`^(HEAD|${OPERATION_FILES.join('|')})$`);

export interface Head extends Operation {
  /** Null when detached. */
  branch: string | null;
  /** Null on an unborn branch. */
  commit: string | null;
}

/** `state` is set when the operation is recorded in a ref (reftable) and not in a file. */
type HeadRef = Pick<Head, 'branch' | 'commit'> & Partial<Head>;
type Watching = Partial<Pick<WatchedRead, 'watchFile' | 'watchDirectory' | 'signal'>>;

const branchOf = (ref: string) => ref.replace(/^refs\/heads\//, '');

async function askGit(
  { processes }: System,
  repository: Repository,
  signal?: AbortSignal,
): Promise<HeadRef> {
  const ask = async (...args: string[]) => {
    const { status, stdout, stderr } = await processes.run(gitCommand(repository, args, signal));
    if (status > 1) throw new Error(`git ${args[0] ?? ''}: ${stderr.trim()}`);
    return status === 0 ? stdout.trim() : null;
  };
  const ref = await ask('symbolic-ref', '-q', 'HEAD');
  const resolve = (name: string) => ask('rev-parse', '-q', '--verify', name);
  const headRef = { branch: ref && branchOf(ref), commit: await resolve('HEAD') };
  if (await resolve('CHERRY_PICK_HEAD')) return { ...headRef, state: 'cherry-pick' };
  return (await resolve('REVERT_HEAD')) ? { ...headRef, state: 'revert' } : headRef;
}

/** Undefined where the files do not tell: reftable, a chain of symbolic refs, huge packed refs. */
async function readRefFiles(
  { files }: System,
  repository: Repository,
  watching: Watching,
): Promise<HeadRef | undefined> {
  const head = (await files.text(join(repository.gitDir, 'HEAD')))?.trim();
  if (head === undefined) return { branch: null, commit: null };
  const ref = /^ref: (refs\/(?!.*\.\.)[^\0\n]+)$/.exec(head)?.[1];
  if (!ref) return HASH.test(head) ? { branch: null, commit: head } : undefined;
  if (ref === 'refs/heads/.invalid') return undefined;

  const loosePath = join(repository.commonDir, ref);
  const packedPath = join(repository.commonDir, 'packed-refs');
  watching.watchFile?.(loosePath);
  watching.watchFile?.(packedPath);
  // A name that is not UTF-8 cannot be opened. It can be watched, since events garble it the same way.
  if (ref.includes('\ufffd')) return undefined;
  const branch = branchOf(ref);
  const loose = (await files.text(loosePath))?.trim();
  if (loose) return HASH.test(loose) ? { branch, commit: loose } : undefined;
  if (((await files.stat(packedPath))?.size ?? 0) > LARGEST_PACKED_REFS) return undefined;
  const packed = (await files.text(packedPath, LARGEST_PACKED_REFS)) ?? '';
  const end = packed.indexOf(` ${ref}\n`);
  const commit = end < 0 ? '' : packed.slice(packed.lastIndexOf('\n', end) + 1, end);
  return { branch, commit: HASH.test(commit) ? commit : null };
}

export function watchReftable(repository: Repository, { watchFile }: Watching): void {
  for (const directory of [repository.gitDir, repository.commonDir]) {
    watchFile?.(join(directory, 'reftable/tables.list'));
  }
}

export async function readHead(
  system: System,
  repository: Repository,
  watching: Watching = {},
): Promise<Head> {
  watching.watchDirectory?.(repository.gitDir, HEAD_FILES);
  watching.watchFile?.(join(repository.gitDir, 'HEAD'));
  let headRef = await readRefFiles(system, repository, watching);
  if (!headRef) {
    watchReftable(repository, watching);
    headRef = await askGit(system, repository, watching.signal);
  }
  const operation = await readOperation(system.files, repository.gitDir, watching.watchDirectory);
  return operation.state === 'clean' ? { ...operation, ...headRef } : { ...headRef, ...operation };
}

function causeOf(before: Head | undefined, after: Head): string {
  if (!before) return 'start';
  if (before.branch !== after.branch) return 'checkout';
  return before.commit === after.commit ? after.state : 'HEAD moved';
}

export function followHead(
  context: StreamContext,
  repository: Repository,
): Observable<Head & { cause: string }> {
  return context.share(`head ${repository.id}`, (shared) => {
    let before: Head | undefined;
    return followFiles(shared, (reading) => readHead(shared, repository, reading), {
      recheck$: recheckTriggers(shared, repository.root),
    }).pipe(
      distinctJson(),
      map((head) => {
        const cause = causeOf(before, head);
        before = head;
        return { ...head, cause };
      }),
    );
  });
}
