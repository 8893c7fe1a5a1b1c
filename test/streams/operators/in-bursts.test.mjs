import { test } from 'vitest';
import { inBursts } from '../../../streams/operators/in-bursts';
import { marbles } from '../../support/marbles.mjs';

test('a batch gathers for a while, and the next waits for the rest', () => {
  marbles(({ hot, expectObservable, scheduler }) => {
    const bursts$ = hot('ab--c-d------------e').pipe(inBursts({ gather: 2, rest: 7 }, scheduler));
    expectObservable(bursts$).toBe('--x------y-----------z', {
      x: ['a', 'b'],
      y: ['c', 'd'],
      z: ['e'],
    });
  });
});

test('nothing is emitted after the subscription ends', () => {
  marbles(({ hot, expectObservable, expectSubscriptions, scheduler }) => {
    const source$ = hot('a');
    expectObservable(source$.pipe(inBursts({ gather: 5, rest: 5 }, scheduler)), '^-!').toBe('');
    expectSubscriptions(source$.subscriptions).toBe('^-!');
  });
});
