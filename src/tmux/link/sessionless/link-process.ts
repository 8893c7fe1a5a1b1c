import { spawn } from 'node:child_process';
import type { Readable } from 'node:stream';
import { Observable, Subject } from 'rxjs';
import { attempt } from '../../../../streams/system/errors';
import { splitLines } from '../../../../streams/text/lines';
import type { Connection } from '../connection';
import { createParser } from '../control-mode';
import { unescapeDollars, configErrorsIn, Requests } from '../requests';
import { clientEnvironment } from '../server';
import { createSnapshots } from '../snapshots';
import type { LinkOptions } from '../state';
import { Feeder } from './feeder';
import { newFifoPath } from './fifo';
import { linkScriptArguments } from './link-script';
import { EVENT, LISTENING } from './loops';

/** The error message comes on stderr, and may arrive just after the exit. */
const STDERR_LAG_MS = 10;

export interface LinkProcess {
  pid: number;
  /** Undefined until both loops have printed something. */
  connection?: Connection;
}

let serial = 0;

interface OutputHandlers {
  line: (line: string) => void;
  error: (text: string) => void;
  /** These can come at any time, and do not belong to a reply. */
  configError: (line: string) => void;
}

/** Takes the command client's output, which `-C` frames and mixes with its errors. */
function readerFor(control: boolean, handle: OutputHandlers) {
  if (!control) return splitLines(handle.line);
  const prefix = '%config-error ';
  const fromBlock = (line: string) =>
    line.startsWith(prefix) ? handle.configError(line.slice(prefix.length)) : handle.line(line);
  return createParser((message) => {
    if (message.kind === 'notification') {
      if (message.name === 'config-error') handle.configError(message.text);
    } else if (message.failed) handle.error(message.lines.join(' '));
    else message.lines.forEach(fromBlock);
  }, handle.line);
}

/** A batch got no answer: a client is suspended, say, or a user's hook is blocking it. */
export class Stalled extends Error {}

/** Starts the link's clients. Fails when any of them exits, or when a batch takes `patienceMs`. */
export function startLinkProcess(
  control: boolean,
  options: LinkOptions,
  patienceMs: number,
): Observable<LinkProcess> {
  const { server, traffic, clock } = options;
  return new Observable((subscriber) => {
    const id = `${process.pid}.${++serial}`;
    const onOther = (lines: string[]) => options.onConfigErrors(configErrorsIn(lines));
    const requests = new Requests({
      version: server.version,
      write(lines) {
        for (const line of lines) traffic('sent', line);
        commands.write(lines);
        stall.refresh();
      },
      onOther,
    });
    const fail = (error?: unknown) => {
      const lastError = () => new Error(requests.lastError ?? 'its client ended');
      setTimeout(() => subscriber.error(error ?? lastError()), STDERR_LAG_MS);
    };
    const stall = setTimeout(() => {
      if (requests.isWaiting) {
        subscriber.error(new Stalled(`tmux gave no answer in ${patienceMs / 1000} s`));
      }
    }, patienceMs);
    subscriber.add(() => clearTimeout(stall));
    const fifo = newFifoPath(options.folder(), id);
    const commands: Feeder = new Feeder({ fifo, ready: requests.end }, (error) => {
      requests.close();
      fail(error);
    });
    const events = new Feeder({ fifo: `${fifo}.events`, ready: `statusd-${id} listens` }, fail);

    const args = linkScriptArguments(server, control, commands.loop, events.loop, `statusd-${id}`);
    const shell = spawn('/bin/sh', args, {
      env: clientEnvironment(),
      detached: true,
      stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    });
    shell.on('error', (error) => subscriber.error(error));
    const { pid } = shell;
    if (pid === undefined) return undefined;

    const { send } = requests;
    const changed$ = new Subject<void>();
    const snapshots = createSnapshots(send, changed$, clock);
    const connection: Connection = { server, send, changed$, snapshots, hasEventClient: true };
    const silent = new Set([commands, events]);
    const onFirstOutput = (feeder: Feeder) => {
      if (silent.delete(feeder) && silent.size === 0) subscriber.next({ pid, connection });
    };
    const location = `${fifo}:`;
    const isAboutBatch = (line: string) =>
      line.startsWith(location) || unescapeDollars(line, server.version).startsWith(location);
    const onReply = (line: string) => {
      const isTurn = commands.isTurn(line);
      if (isTurn && commands.resume()) return;
      if (isAboutBatch(line)) requests.receiveError(line, true);
      else requests.receive(line);
      if (isTurn) onFirstOutput(commands);
    };
    const onEvent = (line: string) => {
      traffic('received', line);
      if (events.isTurn(line)) events.write(LISTENING);
      else if (line !== EVENT) onOther([line]);
      else {
        changed$.next();
        onFirstOutput(events);
      }
    };
    const onStderr = (line: string) => {
      traffic('received', line);
      requests.receiveError(line);
    };

    const read = readerFor(control, {
      line: onReply,
      error: (text) => requests.receiveError(text),
      configError: (line) => (isAboutBatch(line) ? onReply(line) : onOther([line])),
    });
    shell.stdout.setEncoding('utf8').on('data', (text: string) => {
      traffic('received', text);
      read(text);
    });
    const eventPipe = (shell.stdio[3] as Readable).setEncoding('utf8');
    eventPipe.on('data', splitLines(onEvent));
    shell.stderr.on('data', splitLines(onStderr));
    shell.once('exit', () => fail());
    for (const stream of [shell.stdout, eventPipe]) stream.once('end', fail);
    for (const stream of shell.stdio) stream?.on('error', () => undefined);
    subscriber.next({ pid });
    return () => {
      requests.close();
      attempt(() => process.kill(-pid, 'SIGKILL'));
      commands.close();
      events.close();
      // A server that is stopped holds copies of these, so they would not close by themselves.
      for (const stream of shell.stdio) stream?.destroy();
    };
  });
}
