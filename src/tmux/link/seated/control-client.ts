import { spawn } from 'node:child_process';
import { filter, Observable, Subject } from 'rxjs';
import { controlClient } from './handshake';
import { createParser, type Block, type Notification } from '../protocol';
import { commandLine, type Command } from '../quote';
import { clientEnvironment, type Server } from '../server';

interface Request {
  expected: number;
  replies: string[][];
  resolve: (replies: string[][]) => void;
  reject: (error: Error) => void;
}

export type Traffic = (direction: 'sent' | 'received', text: string) => void;

export class ConnectionClosed extends Error {}

/** One `tmux -C` client. */
export class Connection {
  private readonly notifications = new Subject<Notification>();
  private readonly requests: Request[] = [];
  private closed = false;

  constructor(
    readonly server: Server,
    readonly pid: number,
    private readonly write: (line: string) => void,
  ) {}

  on(...names: string[]): Observable<Notification> {
    return this.notifications.pipe(filter(({ name }) => names.includes(name)));
  }

  /** Has tmux check a format once a second, or with no format stop doing so. */
  subscribe(name: string, format?: string): void {
    // This can fail only because the link has closed, which is noticed elsewhere.
    this.send([['refresh-client', '-B', format ? `${name}::${format}` : name]]).catch(
      () => undefined,
    );
  }

  changesOf(subscription: string): Observable<Notification> {
    return this.on('subscription-changed').pipe(
      filter(({ text }) => text.startsWith(`${subscription} `)),
    );
  }

  /** Sends one line, and gives each command's output. The first error drops the rest. */
  send(commands: readonly Command[]): Promise<string[][]> {
    // An empty line would detach the client.
    if (commands.length === 0) return Promise.resolve([]);
    return new Promise((resolve, reject) => {
      if (this.closed) throw new ConnectionClosed('the link to tmux is closed');
      this.write(commandLine(commands));
      this.requests.push({ expected: commands.length, replies: [], resolve, reject });
    });
  }

  receive(message: Notification | Block): void {
    if (message.kind === 'notification') {
      this.notifications.next(message);
      return;
    }
    const [request] = this.requests;
    if (!message.isReply || !request) return;
    request.replies.push(
      this.server.version === '3.4' ? message.lines.map(unescapeDollars) : message.lines,
    );
    if (!message.failed && request.replies.length < request.expected) return;
    this.requests.shift();
    if (message.failed) request.reject(new Error(`tmux: ${message.lines.join(' ')}`));
    else request.resolve(request.replies);
  }

  close(): void {
    this.closed = true;
    for (const { reject } of this.requests.splice(0)) {
      reject(new ConnectionClosed('the link to tmux closed'));
    }
  }
}

/** tmux 3.4, alone among releases, puts a backslash before `$name` in all that it prints. */
function unescapeDollars(line: string): string {
  return line.replace(/\\(?=\$[A-Za-z_{])/g, '');
}

export interface Opened {
  connection: Connection;
  /** False while its first commands are still waiting for a session. */
  seated: boolean;
}

/** Starts a control client on pipes. Completes when it exits; unsubscribing ends it. */
export function openConnection(
  server: Server,
  first: readonly Command[],
  traffic: Traffic,
): Observable<Opened> {
  return new Observable((subscriber) => {
    const child = spawn(...controlClient(server, first), {
      env: clientEnvironment(),
      detached: true,
      stdio: ['pipe', 'pipe', 'ignore'],
    });
    child.on('error', (error) => subscriber.error(error));
    if (child.pid === undefined) return undefined;

    const connection = new Connection(server, child.pid, (line) => {
      traffic('sent', line);
      child.stdin.write(`${line}\n`);
    });
    let seated = false;
    const parse = createParser((message) => {
      if (!seated && message.kind === 'notification' && message.name === 'session-changed') {
        seated = true;
        subscriber.next({ connection, seated });
      } else connection.receive(message);
    });
    child.stdin.on('error', () => undefined);
    child.stdout.setEncoding('utf8').on('data', (text: string) => {
      traffic('received', text);
      parse(text);
    });
    child.on('exit', () => subscriber.complete());
    subscriber.next({ connection, seated });
    return () => {
      connection.close();
      // Ending its input would leave it half attached for a moment, which can crash a server.
      child.kill();
    };
  });
}
