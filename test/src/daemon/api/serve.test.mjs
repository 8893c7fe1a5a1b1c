import { once } from 'node:events';
import { connect } from 'node:net';
import { Subject } from 'rxjs';
import { onTestFinished } from 'vitest';
import { Listener } from '../../../../src/daemon/api/listener';
import { createRouter } from '../../../../src/daemon/api/router';
import { serve } from '../../../../src/daemon/api/serve';
import { absolutePath, optional, pid, text } from '../../../../src/protocol/arguments';
import { defineRequest } from '../../../../src/protocol/request';
import { splitLines } from '../../../../streams/text/lines';
import { expect, soon, test, until } from '../../../support/harness.mjs';

/** A real socket with three requests: `echo` answers at once, `slow` when told to, `feed` with a stream. */
async function connected(box) {
  const [feed$, counts, replies, slow] = [new Subject(), { requests: 0, streams: 0 }, [], []];
  const router = createRouter(
    [
      defineRequest(
        'echo',
        { word: text, path: optional(absolutePath), pid: optional(pid) },
        (all) => all,
      ),
      defineRequest(
        'slow',
        {},
        () => new Promise((resolve, reject) => slow.push({ resolve, reject })),
      ),
      defineRequest('feed', {}, () => feed$),
    ],
    counts,
  );
  const listener = new Listener(box.path('socket'));
  await listener.open();
  onTestFinished(() => listener.closeConnections());
  const socket = connect(box.path('socket')).on('error', () => {});
  socket.on(
    'data',
    splitLines((line) => replies.push(JSON.parse(line))),
  );
  // A connection that comes before the daemon is ready must be served too.
  await until(() => listener.connections$.value === 1);
  listener.accept((one) => serve(one, router));
  const send = (...all) => socket.write(all.map((one) => `${JSON.stringify(one)}\n`).join(''));
  return { socket, send, replies, slow, feed$, counts, listener };
}

test('replies keep the order of the requests, and carry their ids', async ({ box }) => {
  const { send, replies, slow } = await connected(box);
  send({ op: 'slow', id: 1 }, { op: 'echo', id: 2, word: 'a', path: '/a/../b', pid: null });
  (await until(() => slow[0])).reject(new Error('broken'));
  await soon(() => replies).toEqual([
    { v: 1, id: 1, ok: false, error: 'broken' },
    { v: 1, id: 2, ok: true, word: 'a', path: '/b' },
  ]);
});

test.for([
  [[], /expected a JSON object/],
  [{}, /^"op" is missing$/],
  [{ op: 'ecko' }, /did you mean echo\?/],
  [{ op: 'echo', v: 2 }, /speaks version 1/],
  [{ op: 'echo', word: null }, /^"word" is missing$/],
  [{ op: 'echo', word: 1 }, /^expected "word" to be a string$/],
  [{ op: 'echo', word: '', path: 'a' }, /^expected "path" to be absolute$/],
  [{ op: 'echo', word: '', pid: 0 }, /^expected "pid" to be a process id$/],
])('%j is refused, and the connection stays usable', async ([request, error], { box }) => {
  const { send, replies } = await connected(box);
  send(request, { op: 'echo', word: 'next' });
  await soon(() => replies).toMatchObject([
    { ok: false, error: expect.stringMatching(error) },
    { word: 'next' },
  ]);
});

test('a last request with no newline is answered before the connection closes', async ({ box }) => {
  const { socket, replies } = await connected(box);
  await once(socket.end('{"op":"echo","word":"last"}'), 'close');
  expect(replies).toMatchObject([{ word: 'last' }]);
});

test('a request over 1 MiB is refused, and ends the connection', async ({ box }) => {
  const { socket, send, replies } = await connected(box);
  send({ op: 'echo', word: 'x'.repeat(2 ** 20) });
  await once(socket, 'end');
  expect(replies).toMatchObject([{ ok: false, error: expect.stringContaining('1 MiB') }]);
});

test('a stream is released when its reader leaves', async ({ box }) => {
  const { socket, send, replies, feed$, counts } = await connected(box);
  send({ op: 'feed' });
  await until(() => counts.streams === 1);
  feed$.next({ n: 1 });
  await soon(() => replies).toMatchObject([{ n: 1 }]);
  socket.destroy();
  await soon(() => [feed$.observed, counts.streams]).toEqual([false, 0]);
});

test('the limit of streams counts only those that are still open', async ({ box }) => {
  const { send, replies, feed$ } = await connected(box);
  send(...Array(1001).fill({ op: 'feed' }));
  await soon(() => replies).toMatchObject([{ error: expect.stringContaining('1000 streams') }]);
  feed$.error(new Error('ended'));
  send({ op: 'feed', id: 'last' });
  await soon(() => replies.at(-1)).toMatchObject({ id: 'last', error: 'ended' });
});

test('a reader that falls behind is dropped', async ({ box }) => {
  const { socket, send, feed$, listener } = await connected(box);
  send({ op: 'feed' });
  await until(() => feed$.observed);
  socket.pause();
  for (let n = 0; n < 40; n++) feed$.next({ text: 'x'.repeat(100_000) });
  await soon(() => [feed$.observed, listener.connections$.value]).toEqual([false, 0]);
});

test('a second listener does not get a socket that is in use', async ({ box }) => {
  await connected(box);
  expect(await new Listener(box.path('socket')).open()).toBe(false);
});
