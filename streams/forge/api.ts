import type { IncomingHttpHeaders } from 'node:http';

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

/** For `catch`: these refusals have an ordinary meaning, which `instead` stands for. */
export function fallbackOn<T>(statuses: number[], instead: T): (error: unknown) => T {
  return (error) => {
    if (hasStatus(error, ...statuses)) return instead;
    throw error;
  };
}

export interface PageInfo<T> {
  page: T[];
  /** This page and all before it. */
  all: T[];
  pages: number;
  headers: IncomingHttpHeaders;
  /** It names a next page. */
  linked: boolean;
}

/** One host's API. Paths are below its address. */
export interface Api {
  signedIn: boolean;
  /** Each page of a list, as `extract` turns it into items, for as long as `hasMore` holds. */
  list<T>(
    path: string,
    extract: (body: unknown) => T[],
    hasMore?: (info: PageInfo<T>) => boolean,
  ): Promise<T[]>;
  get<T>(path: string, extract: (body: unknown) => T): Promise<T>;
  /** The length of a list, by its header. */
  count(path: string): Promise<number>;
  /** The `data` of the answer, which may be partial, and its errors. */
  graphql(query: string, variables: object): Promise<{ data: unknown; errors: unknown[] }>;
}

export const wrongKind = () =>
  new Error('the answer is not what this kind of forge sends; check kind and api');

/** A list in a response. Anything else must not pass for an empty one. */
export function expectList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw wrongKind();
}

export const PAGE_SIZE = { github: 100, gitlab: 100, gitea: 50 };

/** A full page may have gained a successor and still be "not modified". */
export const moreOnGitlab = ({ page, headers, linked }: PageInfo<unknown>) =>
  linked || Boolean(headers['x-next-page']) || page.length >= PAGE_SIZE.gitlab;

/** Forgejo may send no `Link`, and an administrator may have made pages shorter. */
export function moreOnGitea({ page, all, headers, linked }: PageInfo<unknown>): boolean {
  const total = Number(headers['x-total-count']);
  return linked || page.length >= PAGE_SIZE.gitea || !(all.length >= total);
}

const encodePath = (project: string) => project.split('/').map(encodeURIComponent).join('/');

/** Where a project is in the API of GitHub and Gitea, and in GitLab's. */
export const repoPath = (project: string) => `/repos/${encodePath(project)}`;
export const projectPath = (project: string | number) => `/projects/${encodeURIComponent(project)}`;
export const webPath = (project: string) => `/${encodePath(project)}`;
