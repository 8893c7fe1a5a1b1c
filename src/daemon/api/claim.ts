import { linkSync, lstatSync, rmSync } from 'node:fs';
import { connect, type Server } from 'node:net';
import { attempt, codeOf } from '../../../streams/system/errors';
import { shortAddress } from '../../protocol/address';

const RETRY_MS = 10;

function probe(path: string): Promise<'alive' | 'dead' | 'absent'> {
  return new Promise((resolve) => {
    const socket = connect(shortAddress(path), () => {
      socket.destroy();
      resolve('alive');
    }).on('error', (error) => {
      const code = codeOf(error);
      resolve(code === 'ECONNREFUSED' ? 'dead' : code === 'ENOENT' ? 'absent' : 'alive');
    });
  });
}

/**
 * Gives a listening socket the name `path`, unless a live one has it. A hard link is made or
 * refused atomically. Removing a dead socket is not atomic, so that is done under a lock: which is
 * claimed in this same way, and so is never left stale by a process that was killed.
 */
async function claim(listening: string, path: string): Promise<boolean> {
  for (;;) {
    try {
      linkSync(listening, path);
      return true;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw error;
    }
    const state = await probe(path);
    if (state === 'alive') return false;
    if (state === 'absent') continue;
    const lock = `${path}.lock`;
    if (await claim(listening, lock)) {
      if ((await probe(path)) === 'dead') rmSync(path, { force: true });
      rmSync(lock, { force: true });
    } else await new Promise((done) => setTimeout(done, RETRY_MS));
  }
}

export interface Claim {
  /** False once the name has been removed, or given to another socket. */
  holds: () => boolean;
  release: () => void;
}

/** Listens on `path` as its only daemon. Undefined if it is taken. */
export async function listenAlone(server: Server, path: string): Promise<Claim | undefined> {
  const temporary = `${path}.${process.pid}`;
  rmSync(temporary, { force: true });
  const mask = process.umask(0o177);
  await new Promise<void>((resolve, reject) => {
    try {
      server.once('error', reject).listen(shortAddress(temporary), resolve);
    } finally {
      process.umask(mask);
    }
  });
  const { ino } = lstatSync(temporary);
  const won = await claim(temporary, path).finally(() => rmSync(temporary, { force: true }));
  if (!won) {
    server.close();
    return undefined;
  }
  const holds = () => attempt(() => lstatSync(path).ino) === ino;
  return {
    holds,
    release() {
      if (holds()) rmSync(path, { force: true });
    },
  };
}
