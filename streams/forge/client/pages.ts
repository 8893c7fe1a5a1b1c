import { RecentMap } from '../../runtime/recent-map';
import type { HttpResponse } from '../../system/http';
import type { PageInfo } from '../api';

const MOST_PAGES = 50;
const REMEMBERED_PAGES = 200;
const PAGING_HEADERS = ['etag', 'link', 'x-next-page', 'x-total', 'x-total-count'];

interface Page {
  items: unknown[];
  headers: HttpResponse['headers'];
}

export interface Listing<T> {
  /** Part of the cache key, since two callers may extract different items from one URL. */
  topic: string;
  fetch: (url: URL, etag: string | undefined) => Promise<HttpResponse>;
  extract: (response: HttpResponse) => T[];
  hasMore: (info: PageInfo<T>) => boolean;
}

/** Uses only the query of a `Link`, whose host may not be the configured API's. */
function nextPage(url: URL, link: string | undefined): URL {
  const next = new URL(url);
  const query = link && URL.canParse(link, url.href) ? new URL(link, url).search : '';
  if (query && query !== url.search) next.search = query;
  else next.searchParams.set('page', String(Number(url.searchParams.get('page') ?? 1) + 1));
  return next;
}

/** Reads lists, with conditional requests for the pages that it has seen. */
export class Pages {
  private readonly seen = new RecentMap<string, Page>(REMEMBERED_PAGES);

  async read<T>(first: URL, { topic, fetch, extract, hasMore }: Listing<T>): Promise<T[]> {
    const all: T[] = [];
    for (let url = first, pages = 1; pages <= MOST_PAGES; pages++) {
      const key = `${topic} ${url.href}`;
      const old = this.seen.get(key);
      const response = await fetch(url, old?.headers.etag);
      const kept = response.status === 304 ? old : undefined;
      const received = { ...kept?.headers, ...response.headers };
      const headers = Object.fromEntries(PAGING_HEADERS.map((name) => [name, received[name]]));
      const { etag, link } = received;
      const page = (kept?.items as T[] | undefined) ?? extract(response);
      if (etag) this.seen.set(key, { items: page, headers });
      all.push(...page);
      const linked = /<([^<>]+)>;\s*rel="?next"?/.exec(String(link ?? ''))?.[1];
      const isEnd = page.length === 0 && !linked;
      // `hasMore` sees an empty last page too, since it may reject a list that ends too soon.
      if (!hasMore({ page, all, pages, headers, linked: linked !== undefined }) || isEnd) {
        return all;
      }
      url = nextPage(url, linked);
    }
    throw new Error(`the list is longer than the limit of ${MOST_PAGES} pages`);
  }
}
