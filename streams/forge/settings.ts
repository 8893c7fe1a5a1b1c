import * as v from 'valibot';
import { address, described, duration, flag, oneOf, table, text } from '../runtime/settings';
import { FORGES } from './registry';

const hostSettings = table({
  kind: v.optional(
    described(oneOf(FORGES.map(({ kind }) => kind)), 'The API it speaks. Forgejo is `gitea`.'),
  ),
  api: v.optional(described(address, "The API's address. By default, the usual one for the kind.")),
  token_env: text('The environment variable that holds its token.'),
  ca_file: text('A PEM file with the certificate authority that signed its certificate.'),
});

/** The keys of `[ci]` that also apply to pull requests and reviews. */
export const forgeSettings = v.object({
  ttl: duration('30s', 'Time between requests while checks are pending. All else waits longer.'),
  notify: flag(
    false,
    'Show a tmux message when the commit on screen gets its result, or its pull request is approved, gets a request for changes or is merged.',
  ),
  hosts: v.optional(
    described(
      v.record(v.string(), hostSettings, 'a table of hosts'),
      'Further forges, by `HOST`, `HOST:PORT` or `http://HOST:PORT`.',
    ),
    {},
  ),
});

export type ForgeConfig = v.InferOutput<typeof forgeSettings>;
export const FROM_CI = { section: 'ci', keys: Object.keys(forgeSettings.entries) };
