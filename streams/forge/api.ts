import type { IncomingHttpHeaders } from 'node:http';
import type { System } from '../system/system';
import type { Report } from '../providers/ci/checks';

/** A request that the forge answered with an error. */
export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export function isRefusal(error: unknown, ...statuses: number[]): boolean {
  return error instanceof Refusal && statuses.includes(error.status);
}

export type HasMore = (page: unknown[], seen: number, headers: IncomingHttpHeaders) => boolean;

export interface Api {
  /**
   * Every page of a list, as `extract` turns each into items. `hasMore` is for a forge that may
   * send no `Link` header.
   */
  list<T>(path: string, extract: (body: unknown) => T[], hasMore?: HasMore): Promise<T[]>;
}

export interface Forge {
  apiOf(host: string): string;
  headers(token: string | undefined): Record<string, string>;
  /** Where this forge's own command-line tools keep the token for a host. */
  findToken(system: System, host: string): Promise<string | undefined>;
  /** What to do when there is no token, or it is rejected. */
  signIn(host: string): string;
  commitPage(project: string, commit: string): string;
  fetch(api: Api, project: string, commit: string): Promise<Omit<Report, 'url'>>;
}

/** A list in a response. Anything else must not pass for "no checks". */
export function expectList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Error('the answer is not what this kind of forge sends; check kind and api');
}

export const encodePath = (project: string) => project.split('/').map(encodeURIComponent).join('/');

/** The host in a variable that may hold a name or a URL. */
export function hostIn(value: string | undefined): string | undefined {
  return (
    value
      ?.replace(/^\w+:\/\//, '')
      .replace(/[:/].*/, '')
      .toLowerCase() || undefined
  );
}
