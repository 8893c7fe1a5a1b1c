import { setTimeout as sleep } from 'node:timers/promises';

/**
 * A check that starts a process would keep a core busy for as long as a test waits. So each call
 * first rests for a few times as long as the last one took.
 */
export function sparing(check) {
  let due = 0;
  return async () => {
    if (due > performance.now()) await sleep(due - performance.now());
    const began = performance.now();
    try {
      return await check();
    } finally {
      due = performance.now() + Math.min(500, 5 * (performance.now() - began));
    }
  };
}

/** Waits until `check` neither throws nor returns false or undefined, and gives its result. */
export async function until(check, timeout = 20_000) {
  const deadline = Date.now() + timeout;
  const spared = sparing(check);
  for (let pause = 5; ; pause = Math.min(100, pause * 1.5)) {
    let failure;
    try {
      const result = await spared();
      if (result !== false && result !== undefined) return result;
      failure = new Error(`never came true: ${check}`);
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await sleep(pause);
  }
}
