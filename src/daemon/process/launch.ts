import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { ownDirectory } from '../../../streams/system/directories';
import { attempt } from '../../../streams/system/errors';
import { replaceFile } from '../../../streams/system/files';

/*
 * Runs the daemon's bundle with the code that V8 compiled for it last time. Compiling is a fifth
 * of the time to the first value, and the result is good for one build on one Node only.
 */

const BUNDLE = join(__dirname, 'daemon.js');
/** By then, all that a start needs has been compiled. */
const STARTED_MS = 1500;
/** V8 would grow its heap to over 100 MiB under a burst of work. */
const SMALL_HEAP = '--semi-space-growth-factor=1 --heap-growing-percent=30';

const path = join(ownDirectory(process.env, 'CACHE'), 'compiled');
const { ino, ctimeMs } = statSync(BUNDLE);
const heading = Buffer.from(`2 ${process.version} ${process.arch} ${ino} ${ctimeMs}\n`.padEnd(128));

/*
 * V8 does not check cached code, and crashes on damage. So the file holds the code twice, the second
 * time backwards. Comparing the two is quicker than a checksum in JavaScript or loading `node:crypto`.
 */
function storeCode(code: Buffer): void {
  replaceFile(path, Buffer.concat([heading, code, Buffer.from(code).reverse()]));
}

function storedCode(): Buffer | undefined {
  if (!statSync(path).isFile()) return undefined;
  const bytes = readFileSync(path);
  if (!bytes.subarray(0, heading.length).equals(heading)) return undefined;
  const middle = (heading.length + bytes.length) >> 1;
  const code = bytes.subarray(heading.length, middle);
  return code.equals(bytes.subarray(middle).reverse()) ? code : undefined;
}

const source = readFileSync(BUNDLE, 'latin1');
const script = new Script(`(function(require,__filename,__dirname){${source}\n})`, {
  filename: BUNDLE,
  cachedData: attempt(storedCode),
});
(script.runInThisContext() as (...module: unknown[]) => void)(require, BUNDLE, __dirname);

// V8 refuses all cached code, Node's too, that was made under other flags. So they are set last.
void import('node:v8').then(({ setFlagsFromString }) => {
  // The optimizing compiler takes 3.5 MiB once it has run, and does not speed up code that runs every 2 s.
  setFlagsFromString('--no-opt');
  setTimeout(() => {
    if (script.cachedDataRejected !== false) {
      setFlagsFromString('--opt');
      attempt(() => storeCode(script.createCachedData()));
    }
    setFlagsFromString(`--no-opt ${SMALL_HEAP}`);
  }, STARTED_MS).unref();
});
