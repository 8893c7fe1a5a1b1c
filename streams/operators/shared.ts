import { shareReplay, type MonoTypeOperatorFunction } from 'rxjs';

/** One subscription for all, released with the last of them. A latecomer gets the latest value. */
export function shared<T>(): MonoTypeOperatorFunction<T> {
  return shareReplay({ bufferSize: 1, refCount: true });
}
