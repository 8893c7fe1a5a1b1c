import { expectList, type Api, type PageInfo } from '../api';

export const PAGE_SIZE = 50;

/** Forgejo may send no `Link`, and an administrator may have made pages shorter. */
export function hasNextPage({ page, all, headers, linked }: PageInfo<unknown>): boolean {
  const total = Number(headers['x-total-count']);
  return linked || page.length >= PAGE_SIZE || !(all.length >= total);
}

/** Every entry of a list. */
export const list = <T>(api: Api, path: string, convert: (entry: unknown) => T) =>
  api.list(
    `${path}${path.includes('?') ? '&' : '?'}limit=${PAGE_SIZE}`,
    (body) => expectList(body).map(convert),
    hasNextPage,
  );
