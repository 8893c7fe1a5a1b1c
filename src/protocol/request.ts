import type { Observable } from 'rxjs';
import * as v from 'valibot';

/** A reply now, a reply later, or a stream of them. */
export type Replies<Reply = object> = Reply | Promise<Reply> | Observable<Reply>;

/** The daemon's side of one `op`. The command line takes its argument and reply types from this. */
export interface RequestHandler<Op extends string = string, Input = unknown, Reply = object> {
  op: Op;
  schema: v.GenericSchema<Input, unknown>;
  handle(request: unknown): Replies<Reply>;
}

export type Arguments<Entries extends v.ObjectEntries> = v.InferOutput<
  v.ObjectSchema<Entries, undefined>
>;

export function parseArguments<T>(schema: v.GenericSchema<unknown, T>, request: unknown): T {
  const result = v.safeParse(schema, request, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const name = `"${v.getDotPath(issue) ?? ''}"`;
  throw new Error(
    issue.input == null ? `${name} is missing` : `expected ${name} to be ${issue.message}`,
  );
}

export function defineRequest<Op extends string, Entries extends v.ObjectEntries, Reply>(
  op: Op,
  entries: Entries,
  handle: (request: Arguments<Entries>) => Replies<Reply>,
): RequestHandler<Op, v.InferInput<v.ObjectSchema<Entries, undefined>>, Reply> {
  const schema = v.object(entries);
  return { op, schema, handle: (request) => handle(parseArguments(schema, request)) };
}
