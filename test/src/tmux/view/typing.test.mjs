import { map, of } from 'rxjs';
import { changesWhileTyping, readForeground } from '../../../../src/tmux/view/typing';
import { Clock } from '../../../../streams/system/clock';
import { expect, needs, soon, test } from '../../../support/harness.mjs';
import { marbles } from '../../../support/marbles.mjs';

const PANE = { id: '%1', pid: 10, path: '/a' };

/** The one key press comes at 4.5 s. `read` gets the time. */
const expectPolls = (read, expected, panes = [PANE]) =>
  marbles(({ hot, expectObservable, scheduler }) => {
    const clients$ = hot('i 4499ms k', {
      i: [{ pane: '%1', activity: -60 }],
      k: [{ pane: '%1', activity: 4 }],
    });
    const polls$ = changesWhileTyping(clients$, of(panes), new Clock(scheduler), () =>
      read(scheduler.now()),
    );
    expectObservable(polls$.pipe(map(() => 'p')), '^ 40s !').toBe(expected);
  });

test('with no /proc, it polls halfway between the ticks for 15 s after a key press', () =>
  expectPolls(() => undefined, `5002ms ${'p 1999ms '.repeat(7)}`));

test('with /proc, it polls once, and again only for a new command or directory', () =>
  expectPolls(
    (now) => ({ pid: now < 8000 ? 10 : 11, path: now > 12_000 && now < 14_000 ? '/b' : '/a' }),
    '5002ms p 3999ms p 3999ms p',
  ));

test('a pane that is not among the given ones causes no poll', () =>
  expectPolls(() => undefined, '', []));

test('the foreground process is the one whose directory tmux gives', async ({ box, skip }) => {
  needs(skip, 'linux');
  box.server('', { start: false });
  const pid = Number(box.option('pane_pid', '%0'));
  box.tmux('send-keys', `(cd ${box.mkdir('inner')} && exec cat)`, 'Enter');
  await soon(() => box.option('pane_current_path', '%0')).toBe(box.path('inner'));
  expect(readForeground(pid).path).toBe(box.path('inner'));
  expect(readForeground(2 ** 30)).toBeUndefined();
});
