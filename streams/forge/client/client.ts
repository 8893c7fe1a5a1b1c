import { firstValueFrom, timer } from 'rxjs';
import type { CacheEntry } from '../../operators/cache';
import { RecentMap } from '../../runtime/recent-map';
import { messageOf } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import type { System } from '../../system/system';
import { dig, digList, parseJson } from '../../text/json';
import { hasStatus, type Api } from '../api';
import { Pages } from './pages';
import { RateLimit, RateLimited } from './rate-limit';
import { toApiError, toUnreachable } from './api-error';
import type { Host } from '../forge';
import { Token } from './token';

const MOST_REDIRECTS = 5;
const MOST_CACHED = 500;
const CACHED_TTLS = 10;

/** Shared by the requests of one fetch. */
export interface RequestContext {
  topic: string;
  ttl: number;
  signal?: AbortSignal;
  /** How many have been sent so far. */
  requests: number;
}

/** State that belongs to one token. GraphQL has its own rate limit. */
const newAccount = (token: string | undefined) => ({
  token,
  rest: new RateLimit(),
  graphql: new RateLimit(),
  pages: new Pages(),
  cached: new RecentMap<string, CacheEntry<unknown>>(MOST_CACHED),
});
type Account = ReturnType<typeof newAccount>;

/** Sends one request at a time, conditional where possible, and never to another host. */
export class ForgeClient {
  readonly token: Token;
  /** The number of active pollers, which share the rate limit. */
  pollers = 0;

  private account?: Account;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly system: System,
    readonly host: Host,
  ) {
    this.token = new Token(system, host);
  }

  withApi<T>(context: RequestContext, work: (api: Api) => Promise<T>): Promise<T> {
    const result = this.turn.then(async () => {
      const account = await this.signIn();
      try {
        return await work(this.api(context, account));
      } catch (error) {
        if (!account.token || !hasStatus(error, 401)) throw error;
        // The keyring may hold a newer one.
        this.token.forget();
        const renewed = await this.signIn();
        if (renewed === account) throw error;
        return work(this.api(context, renewed));
      }
    });
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** For a refresh: the token and the branch rules are read again. */
  forget(): void {
    this.token.forget();
    this.account?.cached.clear();
  }

  /** Whether the last request was made with another token than the next would be. */
  async hasNewToken(): Promise<boolean> {
    const used = this.account;
    return used !== undefined && used.token !== (await this.token.current());
  }

  /** The time that one poller must leave for each request, so that the rate limit lasts. */
  spacing(now: number): number {
    const { rest, graphql } = this.account ?? {};
    const shares = Math.max(1, this.pollers);
    return shares * Math.max(rest?.spacing(now) ?? 0, graphql?.spacing(now) ?? 0);
  }

  private async signIn() {
    const token = await this.token.current();
    if (!this.account || this.account.token !== token) this.account = newAccount(token);
    return this.account;
  }

  private api(context: RequestContext, { token, rest, graphql, pages, cached }: Account): Api {
    const { clock } = this.system;
    const { api } = this.host;
    const fetch = (url: URL, etag?: string) =>
      this.request(context, token, rest, url, etag ? { 'If-None-Match': etag } : {});
    const list: Api['list'] = (path, extract, hasMore = ({ linked }) => linked) =>
      pages.read(new URL(api + path), {
        topic: context.topic,
        fetch,
        extract: (response) => extract(this.parse(response)),
        hasMore,
      });
    return {
      signedIn: token !== undefined,
      list,
      async get<T>(path: string, extract: (body: unknown) => T) {
        const onePage = () => false;
        return (await list(path, (body) => [extract(body)], onePage))[0] as T;
      },
      async cached<T>(key: string, load: () => Promise<T>, maxAge = CACHED_TTLS * context.ttl) {
        const held = cached.get(key);
        if (held && Math.abs(clock.now() - held.at) < maxAge) return held.value as T;
        const value = await load();
        cached.set(key, { value, at: clock.now() });
        return value;
      },
      sleep: (ms) => firstValueFrom(timer(ms, clock.scheduler)),
      graphql: async (query, variables) => {
        const url = new URL(`${api.replace(/\/v3$/, '')}/graphql`);
        const headers = { 'Content-Type': 'application/json' };
        const body = JSON.stringify({ query, variables });
        const answer = this.parse(await this.request(context, token, graphql, url, headers, body));
        return { data: dig(answer, 'data'), errors: digList(answer, 'errors') };
      },
    };
  }

  private parse({ body }: HttpResponse): unknown {
    try {
      return body.trim() === '' ? null : parseJson(body);
    } catch (error) {
      const reason =
        error instanceof SyntaxError
          ? 'it is not JSON; check api under [ci.hosts]'
          : messageOf(error);
      throw new Error(`cannot read the response from ${this.host.name}: ${reason}`, {
        cause: error,
      });
    }
  }

  /** A redirect to the forge's public address means the same path at its API. */
  private follow(location: string, from: URL): URL {
    const { name, api } = this.host;
    const url = new URL(location, from);
    if (url.origin === from.origin) return url;
    if (url.host === name || url.host === `api.${name}`) {
      return new URL(api + url.pathname.replace(/^.*?\/api\/v\d+(?=\/)/, '') + url.search);
    }
    throw new Error(
      `${name} pointed to ${url.origin}, which is not followed; check api under [ci.hosts]`,
    );
  }

  private async request(
    context: RequestContext,
    token: string | undefined,
    limit: RateLimit,
    first: URL,
    more: Record<string, string>,
    body?: string,
  ): Promise<HttpResponse> {
    const { clock, http } = this.system;
    const { name, forge, caFile } = this.host;
    const { signal } = context;
    const headers = { 'User-Agent': 'tmux-statusd', ...forge.signIn.headers(token), ...more };
    for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const blocked = limit.blockedUntil(clock.now());
      if (blocked) throw new RateLimited(name, blocked);
      context.requests++;
      const response = await http({ url, headers, body, caFile, signal }).catch(
        (error: unknown) => {
          throw toUnreachable(error, this.host, this.system.platform);
        },
      );
      if (limit.observe(response, clock.now())) {
        throw new RateLimited(name, limit.blockedUntil(clock.now()) ?? clock.now());
      }
      const { status, headers: received } = response;
      if (status === 200 || status === 304) return response;
      if (status >= 400 || !received.location) {
        const withheld = token ? undefined : await this.token.whyWithheld();
        throw toApiError(response, this.host, token, withheld);
      }
      url = this.follow(received.location, url);
    }
    throw new Error(
      `${name} redirected more than ${MOST_REDIRECTS} times; check api under [ci.hosts]`,
    );
  }
}
