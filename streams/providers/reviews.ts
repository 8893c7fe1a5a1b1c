import { combineLatest, map, of, switchMap } from 'rxjs';
import * as v from 'valibot';
import { createForgeAccess } from '../forge/client/requester';
import { knownHosts, loginFiles } from '../forge/hosts';
import { between, isIdle, MINUTE } from '../forge/polling/timing';
import { poll } from '../forge/polling/poller';
import type { PollUpdate, Resource } from '../forge/polling/resource';
import { MOST_LISTED, type ReviewRequest } from '../forge/reviews';
import { FROM_CI, type ForgeConfig } from '../forge/settings';
import { siteOf } from '../forge/sign-in';
import type { Host } from '../forge/forge';
import { distinctJson } from '../operators/distinct-json';
import { followFiles } from '../operators/follow-files';
import { defineProvider, type Context, type Sample } from '../runtime/provider';
import { segmentSettings, table, type SegmentConfig } from '../runtime/settings';
import { span } from '../text/spans';

const IDLE_MS = 20 * MINUTE;

interface Waiting {
  count: number;
  /** These are absent in results that an earlier version stored. */
  page?: string;
  pulls?: ReviewRequest[];
}

export const reviewsResource = (host: Host, ttl: number): Resource<Waiting> => ({
  topic: 'reviews',
  keys: [`reviews ${host.api}`],
  hosts: [host],
  ttl,
  schema: () =>
    v.object({
      count: v.number(),
      page: v.optional(v.string()),
      pulls: v.optional(
        v.array(
          v.object({
            repository: v.string(),
            number: v.number(),
            title: v.string(),
            url: v.string(),
            openedAt: v.number(),
          }),
        ),
      ),
    }),
  // With no token, Gitea would count everyone's.
  fetch: (requester) =>
    requester.withApi(host, async (api) => {
      if (!api.signedIn) return { count: 0, page: '', pulls: [] };
      const { pulls, ...all } = await host.forge.reviews(api);
      return { ...all, pulls: pulls.filter(({ url }) => url).slice(0, MOST_LISTED) };
    }),
  mustRevalidate: ({ pulls }) => pulls === undefined,
  maxAge: (_, timing) =>
    between(2 * ttl, timing.unchangedFor / 2, isIdle(timing) ? IDLE_MS : 10 * ttl),
});

/** The hosts that have a token, and a note for each whose token is in a locked keyring. */
function followSignedIn(context: Context<ForgeConfig>) {
  const { clientFor } = context.singleton(createForgeAccess);
  return followFiles(context, async ({ watchFile }) => {
    loginFiles(context).forEach(watchFile);
    const hosts: Host[] = [];
    const notes: string[] = [];
    for (const { host } of await knownHosts(context, context.config.hosts)) {
      const { token } = clientFor(host);
      if (context.refreshing()) token.forget();
      if (await token.current().catch(() => undefined)) hosts.push(host);
      else {
        const withheld = await token.whyWithheld('statusd refresh reviews');
        if (withheld) notes.push(`some reviews are not counted; ${withheld}`);
      }
    }
    return { hosts, notes };
  }).pipe(distinctJson());
}

function sum(all: readonly (PollUpdate<Waiting> & { host: Host })[]): Sample {
  const known = all.flatMap(({ result, host }) => (result ? [{ ...result, host }] : []));
  const { host, page = '' } = known.find(({ count }) => count > 0) ?? known[0] ?? {};
  const count = known.reduce((total, one) => total + one.count, 0);
  // For the inbox. It is no declared field, since a list has no form in tmux.
  const pulls = known.flatMap((one) => one.pulls ?? []);
  return {
    values: host ? { count, url: siteOf(host) + page, ...(pulls.length > 0 && { pulls }) } : {},
    loading: all.some(({ loading }) => loading),
    stale: host && all.some(({ stale, error }) => stale || error),
    error: all.find(({ error }) => error)?.error,
    cause: 'forge',
  };
}

const NOT_SIGNED_IN: Sample = {
  values: {},
  notes: [
    'you are not signed in to any forge, so no reviews are counted; sign in with gh, glab or tea',
  ],
};

export const reviews = defineProvider<ForgeConfig & SegmentConfig>({
  name: 'reviews',
  description:
    'Open pull requests waiting for your review. Covers every forge that you are signed in to.',
  scope: 'global',
  settings: table(segmentSettings),
  borrows: FROM_CI,
  segment: {
    label: { plain: '', nerd: '\uf06e' },
    partLabel: { plain: 'PRS', nerd: '\uf06e' },
    format: '{count}',
    draw({ values, stale }, _config, icons) {
      const count = Number(values.count);
      const text = icons === 'nerd' ? String(count) : `${count} to review`;
      return count > 0 ? [span(text + (stale ? '?' : ''))] : [];
    },
  },
  parts: [
    {
      fields: {
        count: 'Number of pull requests waiting for your review.',
        url: 'URL of the list of those pull requests, on the first forge that has any.',
      },
      observe: (context) =>
        followSignedIn(context).pipe(
          switchMap(({ hosts, notes }) => {
            const each = hosts.map((host) =>
              poll(context, reviewsResource(host, context.config.ttl)).pipe(
                map((update) => ({ ...update, host })),
              ),
            );
            if (each.length === 0) {
              return of(notes.length > 0 ? { values: {}, notes } : NOT_SIGNED_IN);
            }
            return combineLatest(each).pipe(map((all) => ({ ...sum(all), notes })));
          }),
        ),
    },
  ],
});
