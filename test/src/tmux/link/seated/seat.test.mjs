import { expect, test } from 'vitest';
import { chooseSeat } from '../../../../../src/tmux/link/seated/seat';
import { isSupported } from '../../../../../src/tmux/link/server';

const [a, b, c] = [1, 2, 3].map((n) => ({ id: `$${n}`, activity: n }));
const own = { id: '$9', own: true };
const inB = { clients: [{ session: '$2' }] };

test.for([
  ['beside the person', inB, {}, {}, '$2'],
  ['follows them', inB, {}, { current: a }, '$2'],
  [
    'stays while someone is there',
    { clients: [{ session: '$2' }, { session: '$1' }] },
    {},
    { current: a },
    '$1',
  ],
  ['its own, if chosen', inB, { seat: 'own' }, {}, 'own'],
  ['leaves with the last person', {}, {}, { current: a }, 'none'],
  [
    'leaves with the last session',
    { sessions: [own] },
    { seat: 'own', park: false },
    { current: own },
    'none',
  ],
  ['unvisited: not where a bare attach would go', {}, {}, { visited: false }, '$2'],
  ['unvisited, with one session', { sessions: [c] }, {}, { visited: false }, '$3'],
  [
    'not parking, stays when it is in no way',
    { sessions: [a] },
    { park: false },
    { current: a, hadClients: true },
    '$1',
  ],
  [
    'not parking, still lets the server exit',
    { sessions: [a], exitUnattached: true },
    { park: false },
    { current: a, hadClients: true },
    'none',
  ],
])('%s', ([, occupancy, policy, history, expected]) => {
  const seat = chooseSeat(
    { sessions: [a, b, c], clients: [], defaultSession: '$3', ...occupancy },
    { seat: 'guest', park: true, ...policy },
    { visited: true, ...history },
  );
  expect(seat.session ?? seat.kind).toBe(expected);
});

test('supported versions', () => {
  expect(['2.9a', '3.1c', '3.2', '3.10', 'next-3.8', 'master', '4.0'].filter(isSupported)).toEqual([
    '3.2',
    '3.10',
    'next-3.8',
    'master',
    '4.0',
  ]);
});
