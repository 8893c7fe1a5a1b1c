// However a user comes back to the status line, the values are there.
import { spawn } from 'node:child_process';
import { TMUX } from './support/sandbox.mjs';
import { records, statusOf } from './support/socket.mjs';
import { describe, expect, shows, soon, test, until } from './support/test.mjs';
import { running, stillWorks } from './support/working.mjs';

const stateOf = async (box) => (await statusOf(box)).link.state;

/** Gives the session a hook of its own for everything, which hides each global one. */
function hideEveryHook(box) {
  const names = new Set(box.tmux('show-hooks', '-g').match(/^[a-z-]+/gm));
  const lines = [...names].map((name) => `set-hook -t main ${name} 'set-environment -g hooked 1'`);
  box.tmux('source-file', box.write('hooks.conf', `${lines.join('\n')}\n`));
}

async function leave(box, client) {
  await client.detach();
  await soon(() => stateOf(box)).toBe('parked');
}

describe.for(['default', 'guest', 'own'])('on the %s link, values show', (link) => {
  test("after an attach to a session whose own hooks hide statusd's", async ({ box }) => {
    const client = await running(box, { link });
    hideEveryHook(box);
    await leave(box, client);
    await shows(await box.attach(), 'main');
  });

  test("after such an attach beside a script's control client", async ({ box }) => {
    const client = await running(box, { link });
    spawn(TMUX, ['-S', box.socket, '-C', 'attach', '-f', 'no-output'], { env: box.env });
    await soon(() => box.tmux('list-clients', '-F', '#{client_flags}')).toContain('no-output');
    hideEveryHook(box);
    await leave(box, client);
    await shows(await box.attach(), 'main');
  });

  test('after the only client has been locked', async ({ box }) => {
    const lock = `touch ${box.path('locked')}; until [ -e ${box.path('open')} ]; do sleep 0.05; done`;
    const client = await running(box, { link, conf: `set -g lock-command '${lock}'` });
    box.tmux('lock-client', '-t', client.name);
    await until(() => box.read('locked') === '');
    const seen = await records(box, true);
    const polls = () => seen().filter(({ text }) => text?.includes('list-clien')).length;
    await until(async () => polls() > 2 || (await stateOf(box)) === 'parked');
    expect(await stateOf(box)).toBe('attached');
    box.write('open', '');
    await stillWorks(box, client);
  });
});

test('hooks that were all removed while it was parked come back with the next client', async ({
  box,
}) => {
  await leave(box, await running(box));
  const ours = () => box.tmux('show-hooks', '-g').match(/^\S+\[7419\]/gm) ?? [];
  const before = ours();
  box.tmux(...before.flatMap((name) => ['set', '-gu', name, ';']));
  await shows(await box.attach(), 'main');
  await soon(ours).toEqual(before);
});
