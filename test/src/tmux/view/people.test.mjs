import { map, of } from 'rxjs';
import { test } from 'vitest';
import { busyDirectories } from '../../../../src/tmux/view/follow-view';
import { looksFor } from '../../../../src/tmux/view/people';
import { Clock } from '../../../../streams/system/clock';
import { marbles } from '../../../support/marbles.mjs';

test('looks come each second after a key press, and every two otherwise', () =>
  marbles(({ hot, expectObservable, scheduler }) => {
    const people$ = hot('i 4499ms a 2999ms i', { i: [{ activity: -60 }], a: [{ activity: 4 }] });
    const looks$ = looksFor(people$, new Clock(scheduler)).pipe(map(() => 'l'));
    expectObservable(looks$, '^ 10500ms !').toBe(
      '2002ms l 1999ms l 999ms l 999ms l 999ms l 999ms l 1999ms l',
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
