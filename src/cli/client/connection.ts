import { connect, type Socket } from 'node:net';
import { codeOf } from '../../../streams/system/errors';
import { splitLines } from '../../../streams/text/lines';
import type { AnyRequestHandler } from '../../daemon/api/requests';
import { requireOwnSocket, shortAddress } from '../../protocol/address';
import { PROTOCOL_VERSION } from '../../protocol/replies';
import type { RequestHandler } from '../../protocol/request';

/** Longer than the daemon itself waits for a provider. */
const DEFAULT_TIMEOUT_MS = 35_000;

export type Op = AnyRequestHandler['op'];
type Types<O extends Op> =
  Extract<AnyRequestHandler, { op: O }> extends RequestHandler<O, infer Input, infer Reply>
    ? { input: Input; reply: Reply }
    : never;

/** These come from the daemon's handlers, so a command that disagrees with one does not compile. */
export type Request<O extends Op> = { op: O } & Types<O>['input'];
export type Reply<O extends Op> = Types<O>['reply'];

/** The daemon refused a request. */
export class Refused extends Error {
  constructor(
    message: string,
    readonly code?: string,
  ) {
    super(message);
  }
}

/** The daemon ended, or dropped the connection. */
export class Disconnected extends Error {}

export class TimedOut extends Error {}

/** A connection to a daemon, for one request or stream at a time. */
export class DaemonConnection {
  private listener?: { reply: (reply: unknown) => void; fail: (error: Error) => void };

  private constructor(private readonly socket: Socket) {
    const onLine = (line: string) => {
      const reply = JSON.parse(line) as { ok: boolean; error: string; code?: string };
      if (reply.ok) this.listener?.reply(reply);
      else this.listener?.fail(new Refused(reply.error, reply.code));
    };
    socket
      .on('data', splitLines(onLine))
      .on('close', () => this.listener?.fail(new Disconnected('the daemon ended')));
  }

  /** Undefined if no daemon listens there. */
  static open(path: string): Promise<DaemonConnection | undefined> {
    requireOwnSocket(path);
    return new Promise((resolve, reject) => {
      const socket = connect(shortAddress(path), () => resolve(new DaemonConnection(socket)));
      socket.on('error', (error) => {
        if (['ENOENT', 'ECONNREFUSED', 'ECONNRESET'].includes(codeOf(error) ?? '')) {
          resolve(undefined);
        } else {
          reject(
            new Error(
              `cannot connect to ${path}: ${codeOf(error) ?? error.message}; run \`statusd doctor\``,
            ),
          );
        }
      });
    });
  }

  request<O extends Op>(request: Request<O>, timeout = DEFAULT_TIMEOUT_MS): Promise<Reply<O>> {
    let timer: NodeJS.Timeout;
    return new Promise<Reply<O>>((resolve, reject) => {
      const cure = 'find it with `pgrep -f statusd-daemon`, kill it, then run `statusd start`';
      timer = setTimeout(
        () => reject(new TimedOut(`the daemon did not answer within ${timeout / 1000} s; ${cure}`)),
        timeout,
      );
      this.send(request, resolve, reject);
    }).finally(() => clearTimeout(timer));
  }

  /** Never resolves: a stream ends only in an error. */
  stream<O extends Op>(request: Request<O>, onReply: (reply: Reply<O>) => void): Promise<never> {
    return new Promise((_, reject) => this.send(request, onReply, reject));
  }

  close(): void {
    this.listener = undefined;
    this.socket.destroy();
  }

  private send<O extends Op>(
    request: Request<O>,
    reply: (reply: Reply<O>) => void,
    fail: (error: Error) => void,
  ): void {
    this.listener = { reply: reply, fail };
    if (this.socket.destroyed) fail(new Disconnected('the daemon ended'));
    else this.socket.write(`${JSON.stringify({ v: PROTOCOL_VERSION, ...request })}\n`);
  }
}
