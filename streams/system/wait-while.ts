import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 25;

/** False if it still holds after `ms`. */
export async function waitWhile(
  holds: () => boolean | Promise<boolean>,
  ms: number,
): Promise<boolean> {
  const end = performance.now() + ms;
  while (await holds()) {
    if (performance.now() > end) return false;
    await sleep(POLL_MS);
  }
  return true;
}
