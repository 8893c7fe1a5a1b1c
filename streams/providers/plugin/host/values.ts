import { inspect } from 'node:util';
import { LIMITS } from '../../../limits';
import type { Json } from '../../../text/json';

export const describeValue = (value: unknown) =>
  inspect(value, { depth: 0, maxStringLength: 40, maxArrayLength: 3, breakLength: Infinity }).slice(
    0,
    80,
  );

/** Not a Map, a Date, a Promise or a Buffer, which JSON would change or lose. */
const isPlainObject = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === '[object Object]';

/** A copy, since the plugin may change its object before the values are sent. */
function toJson(value: unknown, field: string, depth: number): Json {
  if (value === undefined || value === null) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (depth >= LIMITS.nesting) {
    throw new Error(`${field} contains itself, or is nested over ${LIMITS.nesting} levels deep`);
  }
  const copy = (item: unknown) => toJson(item, field, depth + 1);
  if (Array.isArray(value)) return Array.from(value, copy);
  if (isPlainObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
  }
  throw new Error(`${field} is not plain JSON: ${describeValue(value)}; convert it to a string`);
}

/** Every declared field of what a plugin yielded, and the first key that it has not declared. */
export function valuesOf(yielded: unknown, fields: readonly string[]) {
  if (!isPlainObject(yielded)) {
    throw new Error(
      `expected an object such as { ${fields[0] ?? ''}: … }, found ${describeValue(yielded)}`,
    );
  }
  // A field named `toString` must not get the value that every object inherits.
  const given = (field: string) =>
    field in Object.prototype && !Object.hasOwn(yielded, field) ? undefined : yielded[field];
  const values = Object.fromEntries(fields.map((field) => [field, toJson(given(field), field, 1)]));
  return { values, undeclared: Object.keys(yielded).find((key) => !fields.includes(key)) };
}
