import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { until } from './until.mjs';

export function socketOf(box) {
  const folder = box.env.STATUSD_RUNTIME_DIR;
  return join(
    folder,
    readdirSync(folder).find((name) => name.endsWith('.sock')),
  );
}

/** A connection to the sandbox's one daemon, as another program would make it. */
export async function openSocket(box) {
  const socket = await until(async () => {
    const attempt = connect(socketOf(box));
    await once(attempt, 'connect');
    return attempt;
  });
  const replies = [];
  const waiting = [];
  createInterface({ input: socket })
    .on('error', () => {})
    .on('line', (line) => (waiting.shift() ?? ((reply) => replies.push(reply)))(JSON.parse(line)));
  socket.on('close', () => waiting.splice(0).forEach((done) => done(undefined)));
  const send = (line) =>
    new Promise((done) => {
      waiting.push(done);
      socket.write(`${line}\n`);
    });
  return {
    socket,
    replies,
    send,
    request: (request) => send(JSON.stringify({ v: 1, ...request })),
  };
}

export async function ask(box, request) {
  const connection = await openSocket(box);
  return connection.request(request).finally(() => connection.socket.destroy());
}

export const statusOf = (box) => ask(box, { op: 'status' });

/** The daemon's log records from now on. */
export async function records(box, protocol = false) {
  const connection = await openSocket(box);
  await connection.request({ op: 'tail', protocol });
  return () => connection.replies.map(({ record }) => record);
}
