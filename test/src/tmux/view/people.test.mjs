import { interval, map, of } from 'rxjs';
import { test } from 'vitest';
import { busyDirectories } from '../../../../src/tmux/view/follow-view';
import { beatsOf, looksFor } from '../../../../src/tmux/view/looks';
import { Clock } from '../../../../streams/system/clock';
import { marbles } from '../../../support/marbles.mjs';

test('looks come each second after a key press, and every two otherwise', () =>
  marbles(({ hot, expectObservable, scheduler }) => {
    const people$ = hot('i 4499ms a 2999ms i', { i: [{ activity: -60 }], a: [{ activity: 4 }] });
    const clock = new Clock(scheduler);
    const looks$ = looksFor(people$, clock.everyFromNow(2000), clock).pipe(map(() => 'l'));
    expectObservable(looks$, '^ 10500ms !').toBe(
      '2002ms l 1999ms l 999ms l 999ms l 999ms l 999ms l 1999ms l',
    );
  }));

test('once the pulse is still, beats are ten seconds apart; the first change brings one at once', () =>
  marbles(({ expectObservable, scheduler }) => {
    const clock = new Clock(scheduler);
    const pulse$ = interval(2000, scheduler).pipe(
      map((n) => ({ clients: '1.', stamps: n < 16 ? 'old' : 'new' })),
    );
    expectObservable(beatsOf(pulse$, clock).pipe(map(() => 'b')), '^ 37s !').toBe(
      `2002ms ${'b 1999ms '.repeat(8)} 2s b 9999ms b 3997ms b 2001ms b`,
    );
  }));

test("a window's directories are busy once it prints, and again if more may have come in that second", () =>
  marbles(({ hot, expectObservable, scheduler }) => {
    const printedAt = (output) => [{ window: '@1', output }];
    const people$ = hot('2s a 1999ms a 1999ms b 1999ms b 1999ms c 1999ms c 1999ms c', {
      a: printedAt(0),
      b: printedAt(5),
      c: printedAt(10),
    });
    const panes = ['@1', '@1', '@2'].map((window) => ({ window, path: window.slice(1) }));
    expectObservable(busyDirectories(people$, of({ panes }), new Clock(scheduler))).toBe(
      '6s 1 3999ms 1 1999ms 1',
    );
  }));
