import {
  catchError,
  defer,
  EMPTY,
  ignoreElements,
  merge,
  NEVER,
  switchMap,
  type Observable,
} from 'rxjs';
import type { Connection, Send } from './connection';
import { SERVER_VARIABLES } from './variables';
import { parkWhenAlone } from './parking';
import { pinSessions } from './pins';
import { onlyIf, quote } from './quote';
import { configErrorsIn, Requests } from './requests';
import { sendOnce } from './send-once';
import { runTmux } from './server';
import { createSnapshots } from './snapshots';
import type { LinkOptions, LinkState, LinkHistory } from './state';
import { CLAIM } from './hooks';

/** With no client of ours in the server, only a failed poll shows that it has ended. */
const PARKED_POLL_MS = 10_000;

/** One `tmux source-file -` for each batch. Unlike `if-shell`, that leaks no server memory. */
function sendByProcess({ server, traffic, onConfigErrors }: LinkOptions): Send {
  // Another server may have the socket by now, or another daemon the server.
  const isOurs = `#{==:#{pid} #{${SERVER_VARIABLES.owner}},${server.pid} ${process.pid}}`;
  async function run(lines: string[]) {
    for (const line of lines) traffic('sent', line);
    const input = [`%if ${quote(isOurs)}`, ...lines, '%endif', ''].join('\n');
    const { stdout, error } = await runTmux(server, [['source-file', '-']], { input });
    traffic('received', stdout);
    for (const line of stdout.split('\n')) {
      if (line.startsWith('-:')) requests.receiveError(line, true);
      else requests.receive(line);
    }
    for (const line of error?.split('\n') ?? []) requests.receiveError(line);
    requests.finish();
  }
  const requests = new Requests({
    version: server.version,
    write: (lines) => void run(lines),
    onOther: (lines) => onConfigErrors(configErrorsIn(lines)),
  });
  return requests.send;
}

/** The fallback link. It has no lasting client and no hook, so it learns of changes only by polling. */
export function connectByPolling(
  options: LinkOptions,
  history: LinkHistory,
): Observable<LinkState> {
  const { server, clock } = options;
  return defer(() => sendOnce(server)([onlyIf(`#{==:#{pid},${server.pid}}`, CLAIM)])).pipe(
    switchMap(() => {
      const send = sendByProcess(options);
      const snapshots = createSnapshots(send, NEVER, clock);
      const connection: Connection = { server, send, changed$: NEVER, snapshots };
      return merge(
        pinSessions(connection, clock).pipe(ignoreElements()),
        parkWhenAlone(connection, undefined, options, history, clock.every(PARKED_POLL_MS)),
      ).pipe(catchError(() => EMPTY));
    }),
  );
}
