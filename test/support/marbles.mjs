import { TestScheduler } from 'rxjs/testing';
import { expect } from 'vitest';

export function marbles(scenario) {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected));
  scheduler.run((helpers) => scenario({ ...helpers, scheduler }));
}
