import { spawn } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { Option } from 'commander';
import { codeOf } from '../../../streams/system/errors';
import { shortHash } from '../../../streams/text/hash';
import { runtimeDirectory } from '../../protocol/address';
import { listenAlone } from '../../daemon/api/claim';
import { parseCacheArguments, UsageError, type CacheRequest } from '../cache/arguments';
import { CacheFiles } from '../cache/entry';
import { runAndStore } from '../cache/run';
import type { CommandSpec } from '../command';
import { printError, EXIT } from '../output/print';

const EX_USAGE = 64;
const LOCK_POLL_MS = 25;
const USAGE = 'statusd cache [options] KEY [options] COMMAND [ARGS…]';
const RENEWING = 'STATUSD_CACHE_RENEWING';

/** A listening socket is a lock that ends with its process, however that ends. */
function tryLock(entry: CacheFiles) {
  const path = join(runtimeDirectory(process.env), `cache-${shortHash(entry.path)}.lock`);
  return listenAlone(
    createServer((socket) => socket.destroy()),
    path,
  );
}

async function replay(entry: CacheFiles): Promise<number> {
  const status = entry.status();
  await pipeline(createReadStream(entry.path), process.stdout, { end: false }).catch(
    (error: unknown) => {
      if (codeOf(error) !== 'EPIPE') throw error;
    },
  );
  return status;
}

function renewInBackground(): void {
  const env = { ...process.env, [RENEWING]: '1' };
  spawn(process.execPath, process.argv.slice(1), { env, detached: true, stdio: 'ignore' }).unref();
}

async function serve(request: CacheRequest, entry: CacheFiles): Promise<number> {
  const renewing = process.env[RENEWING] !== undefined;
  Reflect.deleteProperty(process.env, RENEWING);
  const seen = entry.written();
  const age = entry.age();
  if (age < request.ttl) return replay(entry);
  if (!renewing && age < request.ttl + request.staleWhileRevalidate) {
    renewInBackground();
    return replay(entry);
  }
  for (;;) {
    const release = (await tryLock(entry))?.release;
    // What another caller finished during the wait is this caller's answer too, whatever the ttl.
    const answered = ![seen, undefined].includes(entry.written());
    if (answered) release?.();
    if (answered) return replay(entry);
    if (release) return runAndStore(request, entry).finally(release);
    if (renewing) return EXIT.ok;
    await sleep(LOCK_POLL_MS);
  }
}

export const cache: CommandSpec<object> = {
  name: 'cache',
  arguments: '<key> [command...]',
  summary: 'Run a command, and cache its output and exit status.',
  details:
    'Works without the daemon. Options may come before or after the key, and -- ends them. Entries are stored in CACHE_DIR, if it is set. Exits 64 if the key or the command is missing.',
  options: [
    new Option('--ttl <seconds>', 'how long an entry stays fresh (default: forever)'),
    new Option(
      '--stale-while-revalidate <seconds>',
      'for this long after it expires, print the old entry and update it in the background',
    ),
    new Option(
      '--cache-status <statuses>',
      'the exit statuses to cache, such as "0 2" or "*" (default: 0)',
    ),
    new Option('--check', 'print nothing; exit 0 if the entry is fresh and 1 if not'),
    new Option('--purge', 'remove the entry'),
  ],
  example: 'statusd cache --ttl 600 pods kubectl get pods',
  parsesItself: true,
  async run(args) {
    let request: CacheRequest;
    try {
      request = parseCacheArguments(args);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      printError(`${error.message}; usage: ${USAGE}`);
      return EX_USAGE;
    }
    const entry = new CacheFiles(request.key, process.env);
    if (request.purge) entry.remove();
    if (request.purge) return EXIT.ok;
    if (request.check) return entry.age() < request.ttl ? EXIT.ok : EXIT.none;
    const status = await serve(request, entry);
    // The process exits on return, which would cut off what a slow reader has not yet taken.
    await new Promise((done) => process.stdout.write('', done));
    return status;
  },
};
