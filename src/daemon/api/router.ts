import { defer, finalize, isObservable, type Observable } from 'rxjs';
import * as v from 'valibot';
import { nearest } from '../../../streams/text/nearest';
import { text } from '../../protocol/arguments';
import { parseArguments, type RequestHandler } from '../../protocol/request';
import type { Handler } from './serve';

export interface Counts {
  requests: number;
  /** Replies that are streams, and are still open. */
  streams: number;
}

const OP = v.object({ op: text });

/** Passes each request to the handler of its `op`. */
export function createRouter(handlers: readonly RequestHandler[], counts: Counts): Handler {
  const ops = handlers.map(({ op }) => op);
  const counted = (stream$: Observable<object>) =>
    defer(() => {
      counts.streams++;
      return stream$.pipe(finalize(() => counts.streams--));
    });
  return (request) => {
    counts.requests++;
    const { op } = parseArguments(OP, request);
    const reply = handlers[ops.indexOf(op)]?.handle(request);
    if (!reply) {
      const guess = nearest(op, ops);
      throw new Error(
        `unknown op; ${guess ? `did you mean ${guess}?` : `expected ${ops.join(', ')}`}`,
      );
    }
    return isObservable(reply) ? counted(reply as Observable<object>) : reply;
  };
}
