import {
  defer,
  EMPTY,
  exhaustMap,
  filter,
  finalize,
  map,
  merge,
  of,
  Subject,
  type Observable,
  type Subscription,
} from 'rxjs';
import { abortable } from './abortable';
import { coalesce } from './coalesce';
import { stampOf } from '../system/files';
import type { System } from '../system/system';

/** Several files change in one git command or one save; one read should serve them all. */
const DEFAULT_REST_MS = 5;

export interface Trigger {
  /** For the log: the path that changed, `start`, or a word that the caller chose. */
  cause: string;
  isFileChange?: boolean;
  /** The least time until the next read. */
  restMs?: number;
}

export interface WatchedRead {
  trigger: Trigger;
  signal: AbortSignal;
  /** Call these before reading, so that no change falls between the read and the watch. */
  watchFile: (path: string) => void;
  watchDirectory: (path: string, names?: RegExp) => void;
}

export interface FollowOptions {
  also$?: Observable<Trigger>;
  /** When to compare what is watched with how it was read, in case an event was missed. */
  recheck$?: Observable<unknown>;
  rest?: (trigger: Trigger, cost: number) => number;
}

const restOf = ({ restMs = DEFAULT_REST_MS }: Trigger) => restMs;
const changeOf = (path: string): Trigger => ({ cause: path, isFileChange: true });

/** Runs `read` now, and again whenever something changes that its last run asked to watch. */
export function followFiles<T>(
  { watcher, clock, files }: Pick<System, 'watcher' | 'clock' | 'files'>,
  read: (reading: WatchedRead) => Promise<T>,
  { also$ = EMPTY, recheck$, rest = restOf }: FollowOptions = {},
): Observable<T> {
  return defer(() => {
    const changes = new Subject<Trigger>();
    const watches = new Map<string, Subscription>();
    let stamps = new Map<string, Promise<string>>();
    const dropAllBut = (wanted: ReadonlySet<string>) => {
      for (const [key, watch] of watches) {
        if (wanted.has(key)) continue;
        watch.unsubscribe();
        watches.delete(key);
      }
    };

    async function readOnce(trigger: Trigger, signal: AbortSignal): Promise<T> {
      const wanted = new Set<string>();
      stamps = new Map();
      const watch = (path: string, key: string, events: Observable<Trigger>) => {
        wanted.add(key);
        if (recheck$ && !stamps.has(path)) stamps.set(path, stampOf(files, path));
        if (!watches.has(key) && !signal.aborted) watches.set(key, events.subscribe(changes));
      };
      const value = await read({
        trigger,
        signal,
        watchFile(path) {
          watch(path, path, watcher.file(path).pipe(map(() => changeOf(path))));
        },
        watchDirectory(path, names) {
          const events = watcher.directory(path).pipe(
            filter((name) => !name || !names || names.test(name)),
            map((name) => changeOf(`${path}/${name}`)),
          );
          watch(path, `${path}/${names?.source ?? ''}`, events);
        },
      });
      dropAllBut(wanted);
      return value;
    }

    async function findMissed(): Promise<Trigger | undefined> {
      for (const [path, stamp] of stamps) {
        if ((await stamp) === (await stampOf(files, path))) continue;
        // A watch stays on a renamed folder, so every watch is recreated.
        dropAllBut(new Set());
        return changeOf(path);
      }
      return undefined;
    }
    const missed$ = (recheck$ ?? EMPTY).pipe(exhaustMap(findMissed), filter(Boolean));

    return merge(changes, of({ cause: 'start' }), also$, missed$).pipe(
      coalesce((trigger) => abortable((signal) => readOnce(trigger, signal)), {
        rest,
        scheduler: clock.scheduler,
      }),
      finalize(() => dropAllBut(new Set())),
    );
  });
}

/** Watches a file that may be a symbolic link: both the link and what it names can change. */
export async function watchThroughLinks(
  { files }: Pick<System, 'files'>,
  reading: WatchedRead,
  path: string,
): Promise<void> {
  const real = await files.realpath(path);
  reading.watchFile(path);
  if (real) reading.watchFile(real);
}
