import type { Socket } from 'node:net';
import { finalize, isObservable, Subscription, type Observable } from 'rxjs';
import { codeOf, messageOf } from '../../../streams/system/errors';
import { isRecord, parseJson } from '../../../streams/text/json';
import { LIMITS } from '../../../streams/limits';
import { splitLines } from '../../../streams/text/lines';
import { PROTOCOL_VERSION } from '../../protocol/replies';
import type { Replies } from '../../protocol/request';

type Request = Readonly<Record<string, unknown>>;
export type Handler = (request: Request) => Replies;

const MOST_STREAMS = 1000;

function parseRequest(line: string): Request {
  const request = parseJson(line);
  if (!isRecord(request)) throw new Error('expected a JSON object, such as {"v":1,"op":"status"}');
  return request;
}

/** Serves one connection. Replies keep the order of requests; whatever goes wrong stays in it. */
export function serve(socket: Socket, handle: Handler): void {
  const streams = new Subscription();
  const queue: string[] = [];
  let open = 0;
  let busy = false;
  let ended = false;

  function write(id: unknown, body: object) {
    if (socket.writableLength > LIMITS.readerBacklogBytes) socket.destroy();
    else if (socket.writable) {
      socket.write(`${JSON.stringify({ v: PROTOCOL_VERSION, id, ok: true, ...body })}\n`);
    }
  }
  const refuse = (id: unknown, error: unknown) =>
    write(id, { ok: false, error: messageOf(error), code: codeOf(error) });

  function answer(line: string) {
    let id: unknown;
    try {
      const request = parseRequest(line);
      id = request.id;
      if (request.v !== undefined && request.v !== PROTOCOL_VERSION) {
        throw new Error(
          `this daemon speaks version ${PROTOCOL_VERSION}; run \`statusd start\` to replace it`,
        );
      }
      const reply = handle(request);
      if (reply instanceof Promise) {
        busy = true;
        socket.pause();
        void reply
          .then(
            (body: object) => write(id, body),
            (error: unknown) => refuse(id, error),
          )
          .then(() => {
            busy = false;
            socket.resume();
            drain();
          });
      } else if (isObservable(reply)) {
        if (open >= MOST_STREAMS) {
          throw new Error(
            `the limit is ${MOST_STREAMS} streams on one connection; open another connection`,
          );
        }
        open++;
        streams.add(
          (reply as Observable<object>).pipe(finalize(() => open--)).subscribe({
            next: (body) => write(id, body),
            error: (error) => refuse(id, error),
          }),
        );
      } else write(id, reply);
    } catch (error) {
      refuse(id, error instanceof SyntaxError ? `not valid JSON: ${error.message}` : error);
    }
  }

  function drain() {
    for (let line; !busy && !socket.destroyed && (line = queue.shift()) !== undefined;) {
      answer(line);
    }
    if (ended && !busy) socket.end();
  }

  const take = splitLines((line) => line.trim() && queue.push(line), LIMITS.requestBytes);
  const onData = (chunk: Buffer | string) => {
    try {
      take(chunk);
    } catch (error) {
      refuse(undefined, `request refused: ${messageOf(error)}`);
      socket.off('data', onData);
      ended = true;
    }
    drain();
  };
  socket
    .on('data', onData)
    .on('end', () => {
      if (!ended) onData('\n');
      ended = true;
      drain();
    })
    .on('error', () => socket.destroy())
    .on('close', () => streams.unsubscribe());
}
