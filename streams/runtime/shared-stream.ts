import {
  BehaviorSubject,
  distinctUntilChanged,
  filter,
  map,
  NEVER,
  Observable,
  ReplaySubject,
  Subscription,
  switchMap,
  tap,
} from 'rxjs';
import { shareByKey, type Linger } from '../operators/share-by-key';

/** What a shared stream needs to know about each subscriber. */
export interface Interest {
  visible$: Observable<boolean>;
  /** The number of the refresh that it is serving, or 0. Each refresh restarts a stream once. */
  refresh: number;
}

export type Start<T> = (interest: Interest) => Observable<T>;

class SharedStream<T> {
  private readonly viewers = new BehaviorSubject(0);
  private readonly runs = new BehaviorSubject(0);
  private readonly latest = new ReplaySubject<{ refresh: number; value: T }>(1);
  private running?: Subscription;

  constructor(private readonly start: Start<T>) {}

  join(interest: Interest): Observable<T> {
    return new Observable<T>((subscriber) => {
      subscriber.add(this.countViewer(interest.visible$));
      if (interest.refresh > this.runs.value) this.runs.next(interest.refresh);
      this.running ??= this.run();
      return this.latest
        .pipe(
          filter(({ refresh }) => refresh === this.runs.value),
          map(({ value }) => value),
        )
        .subscribe(subscriber);
    });
  }

  stop(): void {
    this.running?.unsubscribe();
  }

  private countViewer(visible$: Observable<boolean>): Subscription {
    const presence = new Observable<never>(() => {
      this.viewers.next(this.viewers.value + 1);
      return () => this.viewers.next(this.viewers.value - 1);
    });
    return visible$.pipe(switchMap((visible) => (visible ? presence : NEVER))).subscribe();
  }

  private run(): Subscription {
    const visible$ = this.viewers.pipe(
      map((count) => count > 0),
      distinctUntilChanged(),
    );
    return this.runs
      .pipe(
        switchMap((refresh) =>
          this.start({ visible$, refresh }).pipe(map((value) => ({ refresh, value }))),
        ),
      )
      .subscribe(this.latest);
  }
}

/** Streams by key, each visible while any subscriber is, and restarted by a refresh. */
export function sharedStreams(linger?: Linger) {
  const share = shareByKey<SharedStream<unknown>>(linger);
  return <T>(key: string, start: Start<T>, interest: Interest): Observable<T> =>
    new Observable<SharedStream<unknown>>((subscriber) => {
      // A failed stream gives up its key at once, so that a retry starts a new one.
      const stream = new SharedStream<unknown>((joined) =>
        start(joined).pipe(tap({ error: (error: unknown) => subscriber.error(error) })),
      );
      subscriber.next(stream);
      return () => stream.stop();
    }).pipe(
      share(key),
      switchMap((stream) => stream.join(interest) as Observable<T>),
    );
}
