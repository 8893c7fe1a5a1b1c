import { spawn } from 'node:child_process';
import { filter, Observable, Subject } from 'rxjs';
import type { Connection } from '../connection';
import { createParser } from '../control-mode';
import { commandLine, type Command } from '../quote';
import { Requests } from '../requests';
import { clientEnvironment, type Server } from '../server';
import { createSnapshots } from '../snapshots';
import type { LinkOptions } from '../state';
import { controlClient } from './handshake';

const CHANGES =
  /^(client-|session|layout-change$|(unlinked-)?window-(add|close)$|window-pane-changed$)/;

export interface Opened {
  connection: Connection;
  pid: number;
  /** False while its first commands are still waiting for a session. */
  seated: boolean;
}

/** Starts a control client on pipes. Completes when it exits; unsubscribing ends it. */
export function openConnection(
  server: Server,
  first: readonly Command[],
  { traffic, clock }: Pick<LinkOptions, 'traffic' | 'clock'>,
): Observable<Opened> {
  return new Observable((subscriber) => {
    const child = spawn(...controlClient(server, first), {
      env: clientEnvironment(),
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    child.on('error', (error) => subscriber.error(error));
    const { pid } = child;
    if (pid === undefined) return undefined;

    const requests: Requests = new Requests({
      version: server.version,
      write(lines) {
        for (const line of lines) traffic('sent', line);
        child.stdin.write(
          `${[...lines, commandLine([['display-message', '-p', requests.end]])].join('\n')}\n`,
        );
      },
    });
    const notifications = new Subject<string>();
    const changed$ = notifications.pipe(filter((name) => CHANGES.test(name)));
    const { send } = requests;
    const connection = {
      server,
      send,
      changed$,
      snapshots: createSnapshots(send, changed$, clock),
    };
    let seated = false;
    const parse = createParser((message) => {
      if (message.kind === 'block') {
        if (!message.isReply) return;
        if (message.failed) requests.receiveError(message.lines.join(' '));
        else for (const line of message.lines) requests.receive(line);
      } else if (!seated && message.name === 'session-changed') {
        seated = true;
        subscriber.next({ connection, pid, seated });
      } else notifications.next(message.name);
    });
    child.stdin.on('error', () => undefined);
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      traffic('received', text);
      parse(text);
    });
    child.on('exit', () => subscriber.complete());
    subscriber.next({ connection, pid, seated });
    return () => {
      requests.close();
      // Closing its stdin would leave it half attached for a moment, which can crash a server.
      child.kill();
    };
  });
}
