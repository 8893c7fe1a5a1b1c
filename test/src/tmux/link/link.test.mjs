import { BehaviorSubject, Observable, Subject } from 'rxjs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { link } from '../../../../src/tmux/link/link';
import { connectByPolling } from '../../../../src/tmux/link/polling';
import { readServerState } from '../../../../src/tmux/link/server-state';
import {
  connectWithoutSession,
  HandshakeFailed,
} from '../../../../src/tmux/link/sessionless/sessionless';
import { useVirtualTime } from '../../../support/harness.mjs';

vi.mock('../../../../src/tmux/link/polling');
vi.mock('../../../../src/tmux/link/server-state');
vi.mock('../../../../src/tmux/link/send-once', () => ({ sendOnce: () => async () => [] }));
vi.mock('../../../../src/tmux/link/sessionless/sessionless', async (original) => ({
  ...(await original()),
  connectWithoutSession: vi.fn(),
}));

const ATTACHED = { state: 'attached', send() {}, connection: {} };
const OURS = { owner: `${process.pid}`, wantsToExit: false };
const works = (attempt) => attempt.next(ATTACHED);
const fails = (attempt) => attempt.error(new HandshakeFailed('no answer'));

/** A link on which each attempt to connect does what `behaviour` says at the time. */
async function start(behaviour, policy = {}) {
  useVirtualTime();
  const run = { behaviour, attempts: [], states: [], polls: 0, reloads$: new Subject() };
  readServerState.mockResolvedValue(OURS);
  connectWithoutSession.mockImplementation(
    (kind, options, history) =>
      new Observable((attempt) => {
        history.claimed = true;
        run.attempts.push(Object.assign(attempt, { kind, at: Date.now() }));
        run.behaviour(attempt);
      }),
  );
  connectByPolling.mockReturnValue(
    new Observable((attempt) => (run.polls++, works(attempt), () => run.polls--)),
  );
  run.policy$ = new BehaviorSubject({ link: 'auto', seat: 'auto', park: true, ...policy });
  const options = { ...run, server: { pid: 1, version: '3.5a' }, clear: async () => {} };
  run.subscription = link(options).subscribe((state) => run.states.push(state));
  onTestFinished(() => run.subscription.unsubscribe());
  run.after = async (ms) => (await vi.advanceTimersByTimeAsync(ms), run.states.at(-1));
  await run.after(0);
  return run;
}

test('a link that ends connects again', async () => {
  const { attempts, states, after } = await start(works);
  await after(1000);
  attempts[0].complete();
  await after(20);
  expect(states.map(({ state }) => state)).toEqual(['attached', 'connecting', 'attached']);
});

test('a link that keeps ending at once waits longer each time, up to half a second', async () => {
  const { attempts, after } = await start((attempt) => (works(attempt), attempt.complete()));
  await after(3000);
  const gaps = attempts.slice(1).map(({ at }, i) => at - attempts[i].at);
  expect(gaps[0]).toBeLessThan(50);
  expect(gaps.at(-1)).toBeGreaterThan(250);
  expect(Math.max(...gaps)).toBeLessThanOrEqual(500);
});

test.for([
  ['the server has ended', undefined, 'the tmux server ended'],
  ['another daemon has taken over', { ...OURS, owner: '1' }, 'daemon 1 has taken over'],
  ['`stop` has cleared the server', { ...OURS, owner: '' }, 'its values were cleared'],
])('it does not connect again if %s', async ([, found, error]) => {
  const { attempts, subscription, after } = await start(works);
  readServerState.mockResolvedValue(found);
  attempts[0].complete();
  expect(await after(1000)).toMatchObject({ state: 'gone', error });
  expect([attempts.length, subscription.closed]).toEqual([1, true]);
});

test('it stays away from a server that wants to exit, until that changes', async () => {
  const { attempts, after } = await start(works);
  readServerState.mockResolvedValue({ ...OURS, wantsToExit: true });
  attempts[0].complete();
  expect([(await after(5000)).state, attempts.length]).toEqual(['waiting', 1]);
  readServerState.mockResolvedValue(OURS);
  expect((await after(600)).state).toBe('attached');
});

test.for([
  ['five minutes', (run) => run.after(300_000)],
  ['a reload', (run) => (run.reloads$.next(), run.after(100))],
])('after three failed handshakes it polls, and tries again after %s', async ([, wait]) => {
  const run = await start(fails);
  expect(await run.after(2000)).toMatchObject({
    state: 'attached',
    kind: 'polling',
    fallback: 'no answer',
  });
  expect(run.attempts.length).toBe(3);
  run.behaviour = works;
  expect(await wait(run)).toEqual({ ...ATTACHED, kind: 'plain' });
  expect(run.polls).toBe(0);
});

test('a link that the user chose keeps trying, and reports its error', async () => {
  const run = await start(fails, { link: 'control' });
  expect(await run.after(5000)).toEqual({
    state: 'connecting',
    kind: 'control',
    error: 'no answer',
  });
  expect([run.polls, run.attempts.length > 3]).toEqual([0, true]);
});

test('a change of the config replaces the link only if it changes its kind', async () => {
  const { attempts, policy$, after } = await start(works);
  policy$.next({ ...policy$.value, park: false });
  await after(100);
  policy$.next({ ...policy$.value, link: 'control' });
  await after(100);
  expect(attempts.map(({ kind, closed }) => [kind, closed])).toEqual([
    ['plain', true],
    ['control', false],
  ]);
});
