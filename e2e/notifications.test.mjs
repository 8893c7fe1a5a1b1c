import { openSocket } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';

const HOSTILE = '$(touch ran);\x07\x1b\\\x9c\x1b]0;owned\x07#(touch ran)';

test('a burst is one notification, a pane in view is none, and a message gets its time', async ({
  box,
}) => {
  box.config(
    `notify_terminal = "auto"\nnotify_command = 'printf "%s: %s\\n" "$1" "$2" >> "$SANDBOX/told"'\n[mark]\nnotify = true`,
  );
  box.server('#{@marks}');
  for (const name of ['api', 'web', 'docs']) box.tmux('new-window', '-d', '-n', name);
  const client = await box.attach(undefined, { cols: 200 });
  const { request } = await openSocket(box);
  const mark = (pane, state, text) => request({ op: 'mark', pane, state, text });
  await Promise.all([mark('%0', 'waiting'), mark('%1', 'failed', HOSTILE), mark('%2', 'waiting')]);
  const first = 'main:1 (api) failed: $(touch ran);\\]0;owned#(touch ran) | main:2 (web) waiting';
  await soon(() => client.status()).toBe(`statusd: ${first}`);

  await mark('%2', 'waiting');
  await mark('%3', 'done', '## Summary #[x] 5% %H');
  expect(client.status()).toContain('(api) failed');
  await shows(client, /^statusd: main:3 \(docs\) done: ## Summary #\[x\] 5% %H$/);
  const expected = [`tmux: ${first}`, 'tmux: main:3 (docs) done: ## Summary #[x] 5% %H'];
  await soon(() => client.raw.match(/(?<=\x1b\]9;)[^\x1b]*(?=\x1b\\)/g)).toEqual(expected);
  await soon(() => box.lines('told').length).toBe(2);
  expect(box.lines('told')).toEqual(expected);
  expect(box.read('ran')).toBeUndefined();
});
