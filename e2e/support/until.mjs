import { setTimeout as sleep } from 'node:timers/promises';

/** Waits until `check` neither throws nor returns false or undefined, and gives its result. */
export async function until(check, timeout = 20_000) {
  const deadline = Date.now() + timeout;
  for (let pause = 5; ; pause = Math.min(100, pause * 1.5)) {
    let failure;
    try {
      const result = await check();
      if (result !== false && result !== undefined) return result;
      failure = new Error(`never came true: ${check}`);
    } catch (error) {
      failure = error;
    }
    if (Date.now() > deadline) throw failure;
    await sleep(pause);
  }
}
