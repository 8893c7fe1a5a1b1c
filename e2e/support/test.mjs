import { test as base, expect } from 'vitest';
import { Forge } from './forge.mjs';
import { Sandbox } from './sandbox.mjs';
import { records } from './socket.mjs';
import { sparing, until } from './until.mjs';

export { beforeEach, describe, expect } from 'vitest';
export { needs } from './needs.mjs';
export { until };

/* eslint-disable no-empty-pattern -- Vitest reads a fixture's needs from this pattern */
export const test = base.extend({
  box: async ({}, use) => {
    const box = new Sandbox();
    await use(box);
    await box.destroy();
  },
  forge: async ({}, use) => {
    const forge = await new Forge().listen();
    await use(forge);
    forge.close();
  },
});
/* eslint-enable no-empty-pattern */

/** `expect` for a value that will come to be so. */
export const soon = (read) => expect.poll(sparing(read), { timeout: 20_000, interval: 20 });

/** Waits until a client's status line is this text, between the sandbox's brackets. */
export function shows(client, text) {
  const line = soon(() => client.status());
  return text instanceof RegExp ? line.toMatch(text) : line.toBe(`[${text}]`);
}

export async function oneDaemonAndLink(box) {
  await soon(() => [box.daemons().length, box.links().length]).toEqual([1, 1]);
  await soon(() => box.linkClients().length).toBeLessThanOrEqual(3);
}

/** A script whose value changes on every tick, so that a test can wait for ticks to pass. */
export const TICKER = '[script.ticker]\ncommand = "echo $$"\ninterval = "200ms"\n';

/** The bounded wait for something not to happen: lets the published `ticker` change `count` times. */
export async function ticks(box, count) {
  const seen = await records(box);
  await until(() => seen().filter(({ option }) => option === '@ticker').length >= count);
}
