import type { PageInfo } from '../api';

export const PAGE_SIZE = 50;

/** Forgejo may send no `Link`, and an administrator may have made pages shorter. */
export function hasNextPage({ page, all, headers, linked }: PageInfo<unknown>): boolean {
  const total = Number(headers['x-total-count']);
  return linked || page.length >= PAGE_SIZE || !(all.length >= total);
}
