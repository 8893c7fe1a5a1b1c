import { spawn } from 'node:child_process';
import { rmSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { Observable, Subject } from 'rxjs';
import { attempt } from '../../../../streams/system/errors';
import { splitLines } from '../../../../streams/text/lines';
import type { Connection } from '../connection';
import { createParser } from '../protocol';
import { Requests } from '../requests';
import { clientEnvironment, currentBinary } from '../server';
import type { LinkOptions } from '../state';
import { feed, newFifoPath } from './fifo';
import { batchText, commandTurn, EVENT, eventLoop } from './loops';

/**
 * The command client is blocked on its FIFO, where nothing in tmux can end it. So a shell ends it
 * when the event client has left, which works even while the daemon is stopped.
 */
const SCRIPT = `
PATH=$PATH:/usr/bin:/bin mkfifo -m 600 "$3" || exit
[ -p "$3" ] || { echo "mkfifo made no FIFO" >&2; exit; }
exec 4<&0
"$1" -N -u -S "$2" $5 if-shell -F "$4" "$6" <&4 3>&- 4<&- &
exec </dev/null >&3 3>&- 4<&-
"$1" -N -u -S "$2" if-shell -F "$4" "$7"
kill -9 0`;

/** The reason for an end is on another pipe, and may come just after it. */
const LAST_WORDS_MS = 10;
/** A file and a line, or a file that could not be read. What a hook prints is neither. */
const CONFIG_ERROR = /^(.+:\d+|\/[^:]*): /;

export interface Clients {
  pid: number;
  /** Undefined until the event client has been heard from. */
  connection?: Connection;
}

let serial = 0;

/** Takes the command client's output, which `-C` frames and mixes with its errors. */
function readerFor(control: boolean, onLine: (line: string) => void, requests: Requests) {
  if (!control) return splitLines(onLine);
  const fromText = (line: string) => onLine(line.replace(/^%config-error /, ''));
  return createParser((message) => {
    if (message.kind === 'notification') {
      if (message.name === 'config-error') onLine(message.text);
    } else if (message.failed) requests.complain(message.lines.join(' '));
    else message.lines.forEach(fromText);
  }, onLine);
}

/** Starts the two clients. Fails, with what they said last, when either ends. */
export function startClients(control: boolean, options: LinkOptions): Observable<Clients> {
  const { server, traffic } = options;
  return new Observable((subscriber) => {
    const id = `${process.pid}.${++serial}`;
    const fifo = newFifoPath(options.folder(), id);
    const turnText = (turn: number) => commandTurn(id, turn, fifo, requests.end);
    let turn = 0;
    let stopFeeding: (() => void) | undefined;
    const requests: Requests = new Requests({
      version: server.version,
      write(lines) {
        for (const line of lines) traffic('sent', line);
        const text = batchText(id, turn, turnText(++turn), lines);
        stopFeeding = feed(fifo, text, (error) => subscriber.error(error));
      },
      onOther(lines) {
        const errors = lines.filter((line) => CONFIG_ERROR.test(line));
        if (errors.length > 0) options.onConfigErrors(errors);
      },
    });

    const isSameServer = `#{==:#{pid},${server.pid}}`;
    const places = [currentBinary(server), server.socket, fifo];
    const words = [...places, isSameServer, control ? '-C' : '', turnText(0), eventLoop(id)];
    const shell = spawn('/bin/sh', ['-c', SCRIPT, 'statusd-link', ...words], {
      env: clientEnvironment(),
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    });
    shell.on('error', (error) => subscriber.error(error));
    const { pid } = shell;
    if (pid === undefined) return undefined;

    const onLine = (line: string) =>
      line.startsWith(`${fifo}:`) ? requests.complain(line, true) : requests.receive(line);
    const read = readerFor(control, onLine, requests);
    shell.stdout.setEncoding('utf8').on('data', (text: string) => {
      traffic('received', text);
      read(text);
    });
    const complain = (line: string) => {
      traffic('received', line);
      requests.complain(line);
    };
    shell.stderr.on('data', splitLines(complain));

    const changed$ = new Subject<void>();
    const connection: Connection = { server, send: requests.send, changed$ };
    let listening = false;
    const onEvent = (line: string) => {
      traffic('received', line);
      if (line !== EVENT) return;
      if (listening) changed$.next();
      else subscriber.next({ pid, connection });
      listening = true;
    };
    (shell.stdio[3] as Readable).on('data', splitLines(onEvent));

    const ended = () => {
      setTimeout(
        () => subscriber.error(new Error(requests.lastError ?? 'its client ended')),
        LAST_WORDS_MS,
      );
    };
    shell.once('exit', ended).stdout.once('end', ended);
    for (const stream of shell.stdio) stream?.on('error', () => undefined);
    subscriber.next({ pid });
    return () => {
      requests.close();
      attempt(() => process.kill(-pid, 'SIGKILL'));
      stopFeeding?.();
      attempt(() => rmSync(fifo));
      // A server that is stopped holds copies of these, so they would not close by themselves.
      for (const stream of shell.stdio) stream?.destroy();
    };
  });
}
