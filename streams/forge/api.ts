import type { IncomingHttpHeaders } from 'node:http';
import { digNumber, digText } from '../text/json';

/** A request that the forge answered with an error. */
export class ApiError extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, ...statuses: number[]): error is ApiError {
  return error instanceof ApiError && statuses.includes(error.status);
}

/** For `catch`: turns an error with one of these statuses into `instead`. */
export function fallbackOn<T>(statuses: number[], instead: T): (error: unknown) => T {
  return (error) => {
    if (hasStatus(error, ...statuses)) return instead;
    throw error;
  };
}

/** For `catch`, once a pull request is found: a 404 for a part of it does not mean that there is none. */
export function asPartial(error: unknown): never {
  throw hasStatus(error, 404) ? new ApiError(error.message, PARTIAL) : error;
}

export interface PageInfo<T> {
  page: T[];
  /** This page and all before it. */
  all: T[];
  pages: number;
  headers: IncomingHttpHeaders;
  /** The `Link` header names a next page. */
  linked: boolean;
}

/** One host's API. Paths are relative to its base URL. */
export interface Api {
  signedIn: boolean;
  /** Reads pages while `hasMore` is true, and joins the items that `extract` finds in each. */
  list<T>(
    path: string,
    extract: (body: unknown) => T[],
    hasMore?: (info: PageInfo<T>) => boolean,
  ): Promise<T[]>;
  get<T>(path: string, extract: (body: unknown) => T): Promise<T>;
  /** Keeps what `load` gives until a refresh, a new token or `maxAge`; by default, ten times `ttl`. */
  cached<T>(key: string, load: () => Promise<T>, maxAge?: number): Promise<T>;
  sleep(ms: number): Promise<unknown>;
  /** The `data` of the answer, which may be partial, and its errors. */
  graphql(query: string, variables: object): Promise<{ data: unknown; errors: unknown[] }>;
}

export const wrongKind = () =>
  new Error(
    'the response is not what this kind of forge sends; check kind and api under [ci.hosts]',
  );

/** A list in a response. Anything else must not pass for an empty one. */
export function expectList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongKind();
}

export function expectNumber(value: unknown): number {
  if (typeof value === 'number') return value;
  throw wrongKind();
}

/** The status of an error for a reply that lacks part of what was asked for. */
export const PARTIAL = 206;

export const cutOff = (received: number, total: number) =>
  new ApiError(
    `the forge sent ${received} of a list's ${total} entries; statusd will retry`,
    PARTIAL,
  );

/** Checks the commit that a reply names, if it names one. */
export function expectCommit(named: string | undefined, commit: string): void {
  if (named === undefined || named === commit) return;
  throw new Error(
    `the forge answered about another commit than ${commit.slice(0, 7)}; check api under [ci.hosts], and any proxy`,
  );
}

export const DAY_MS = 24 * 60 * 60_000;

export const encodePath = (project: string) => project.split('/').map(encodeURIComponent).join('/');

/** GitHub and Gitea address and describe a repository in the same way. */
export const repoPath = (project: string) => `/repos/${encodePath(project)}`;

export const repoInfo = (api: Api, project: string) =>
  api.get(repoPath(project), (body) => ({
    id: digNumber(body, 'id') || undefined,
    path: digText(body, 'full_name'),
    defaultBranch: digText(body, 'default_branch'),
    parent: digText(body, 'parent', 'full_name'),
  }));
