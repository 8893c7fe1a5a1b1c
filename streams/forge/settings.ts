import * as v from 'valibot';
import { address, described, duration, flag, oneOf, table, text } from '../runtime/settings';
import { FORGES } from './registry';

const hostSettings = table({
  kind: v.optional(
    described(
      oneOf(FORGES.map(({ kind }) => kind)),
      'The kind of server. For Forgejo, use `gitea`.',
    ),
  ),
  api: v.optional(
    described(
      address,
      'The base URL of the API. Defaults to the standard path for that kind of server.',
    ),
  ),
  token_env: text('The environment variable that holds the access token.'),
  ca_file: text("A PEM file with the certificate authority that signed the server's certificate."),
});

/** The keys of `[ci]` that also apply to pull requests and reviews. */
export const forgeSettings = v.object({
  ttl: duration(
    '30s',
    'Time between requests while checks are pending. Finished checks are polled less often.',
  ),
  notify: flag(
    false,
    'Show a tmux message when CI finishes for the commit on screen, or when its pull request is approved, gets a request for changes or is merged.',
  ),
  hosts: v.optional(
    described(
      v.record(v.string(), hostSettings, 'a table of hosts'),
      'Additional servers, keyed by `HOST`, `HOST:PORT` or `http://HOST:PORT`.',
    ),
    {},
  ),
});

export type ForgeConfig = v.InferOutput<typeof forgeSettings>;
export const FROM_CI = { section: 'ci', keys: Object.keys(forgeSettings.entries) };
