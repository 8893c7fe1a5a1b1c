import type { Send } from './connection';
import { Requests } from './requests';
import { runTmux, type Server } from './server';

/** tmux accepts 16 KiB of arguments. `source-file -` has no limit, but would receive the user's config errors. */
const MOST_AS_ARGUMENTS = 8000;

/** Sends through a short-lived client each time, which needs no link. */
export function sendOnce(server: Server, timeout?: number): Send {
  async function run(lines: string[]) {
    const input = `${lines.join('\n')}\n`;
    const { stdout, error } = await (Buffer.byteLength(input) <= MOST_AS_ARGUMENTS
      ? runTmux(
          server,
          lines.map((line) => ['if-shell', '-F', '1', line]),
          { timeout },
        )
      : runTmux(server, [['source-file', '-']], { input, timeout }));
    for (const line of stdout.split('\n')) requests.receive(line);
    if (error) requests.receiveError(error);
    requests.finish();
  }
  const requests = new Requests({ version: server.version, write: (lines) => void run(lines) });
  return requests.send;
}
