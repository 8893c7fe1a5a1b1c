import { of } from 'rxjs';
import { test } from 'vitest';
import { outputActivity } from '../../../../src/tmux/view/follow-view';
import { Clock } from '../../../../streams/system/clock';
import { marbles } from '../../../support/marbles.mjs';

test("a window's directories are busy once it prints, and again if more may have come in that second", () =>
  marbles(({ hot, expectObservable, scheduler }) => {
    const printedAt = (output) => [{ window: '@1', output }];
    const clients$ = hot('2s a 1999ms a 1999ms b 1999ms b 1999ms c 1999ms c 1999ms c', {
      a: printedAt(0),
      b: printedAt(5),
      c: printedAt(10),
    });
    const panes = ['@1', '@1', '@2'].map((window) => ({ window, path: window.slice(1) }));
    expectObservable(outputActivity(clients$, of({ panes }), new Clock(scheduler))).toBe(
      '6s a 3999ms a 1999ms a',
      { a: { directory: '1', kind: 'output' } },
    );
  }));
