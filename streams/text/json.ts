import { LIMITS } from '../limits';

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function nestsDeeperThan(value: unknown, allowed: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return allowed === 0 || Object.values(value).some((item) => nestsDeeperThan(item, allowed - 1));
}

/** JSON from outside. The depth is bounded so that later recursion over it is safe. */
export function parseJson(text: string): Json {
  const value = JSON.parse(text) as Json;
  if (text.length > 2 * LIMITS.nesting && nestsDeeperThan(value, LIMITS.nesting)) {
    throw new Error(`JSON is nested deeper than the limit of ${LIMITS.nesting} levels`);
  }
  return value;
}

/** The value at a path of keys, in data of unknown shape. */
export function dig(data: unknown, ...keys: string[]): unknown {
  return keys.reduce(
    (at, key) => (isRecord(at) && Object.hasOwn(at, key) ? at[key] : undefined),
    data,
  );
}

export function digText(data: unknown, ...keys: string[]): string | undefined {
  const value = dig(data, ...keys);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

export const digNumber = (data: unknown, ...keys: string[]) => Number(dig(data, ...keys)) || 0;

export const entriesOf = (data: unknown) => (isRecord(data) ? Object.entries(data) : []);

export function digList(data: unknown, ...keys: string[]): unknown[] {
  const value = dig(data, ...keys);
  return Array.isArray(value) ? value : [];
}

/** Milliseconds since 1970, or 0. */
export const digTime = (data: unknown, key: string) => Date.parse(digText(data, key) ?? '') || 0;
