import os from 'node:os';
import { which } from './sandbox.mjs';

const FACTS = {
  root: process.getuid() === 0,
  linux: process.platform === 'linux',
  // Unlike `linux`, this holds under the imitation of macOS, which is built on inotify.
  inotify: os.type() === 'Linux',
};
const isThere = (need) => FACTS[need] ?? which(need) !== undefined;

/** Skips a test that lacks a program, a path, or one of the facts above. Under `.ci/run`, that is a failure. */
export function needs(skip, ...wanted) {
  const missing = wanted.filter((need) => !isThere(need));
  if (missing.length === 0) return;
  const reason = `needs ${missing.join(' and ')}`;
  if (process.env.STATUSD_TEST_ALL) throw new Error(`${reason}, and STATUSD_TEST_ALL is set`);
  skip(reason);
}
