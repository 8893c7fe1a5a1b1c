import { shows, soon, until } from './test.mjs';

/** A server with the nord theme and this config, and a client. Its first window is named `w`, unless `name` is empty. */
export async function themedServer(
  box,
  toml,
  { conf = '', cwd = box.root, name = 'w', ...options } = {},
) {
  box.config(`theme = "nord"\n${toml}`);
  const lines = [
    'set -as terminal-features ,xterm*:RGB',
    "set -g default-command 'exec sh'",
    conf,
    "run-shell -b 'statusd start'",
  ];
  box.tmux(
    '-f',
    box.write('tmux.conf', `${lines.join('\n')}\n`),
    'new',
    '-ds',
    'main',
    '-c',
    cwd,
    ...(name ? ['-n', name] : []),
  );
  const client = await box.attach(undefined, options);
  await until(() => box.option('@statusd_fit_pane', '%0') !== '');
  return client;
}

/** The last rows of a client's screen. */
export const lastRows = (client, count) =>
  client
    .text()
    .split('\n')
    .slice(-count)
    .map((row) => row.trim());

/** Waits until tmux has drawn the line at this width. */
export async function resized(box, client, cols) {
  client.terminal.resize(cols, 20);
  client.child.resize(cols, 20);
  await soon(() => box.tmux('list-clients', '-F', '#{client_width}')).toBe(`${cols}`);
  await new Promise((done) => client.terminal.write('\x1b[2J', done));
  box.tmux('refresh-client', '-t', client.name);
  await shows(client, /./);
}

/** A click on the first cell of this word in the status line. */
export function click(client, word) {
  const column =
    client
      .cells()
      .map(({ text }) => text)
      .join('')
      .indexOf(word) + 1;
  client.type(`\x1b[<0;${column};20M\x1b[<0;${column};20m`);
}
