import * as v from 'valibot';
import { attempt } from '../../system/errors';
import {
  described,
  duration,
  flag,
  oneOf,
  quoted,
  segmentSettings,
  table,
  text,
  whole,
} from '../../runtime/settings';

const pattern = v.pipe(
  v.string(),
  v.check((source) => attempt(() => new RegExp(source)) !== undefined, 'a regular expression'),
);
const address = v.pipe(
  quoted(),
  v.check(
    (url) => /^https?:\/\/[^@/]+(\/|$)/.test(url) && URL.canParse(url),
    'an http or https address',
  ),
);

const hostSettings = table({
  kind: v.optional(
    described(oneOf(['github', 'gitlab', 'gitea']), 'The API it speaks. Forgejo is `gitea`.'),
  ),
  api: v.optional(described(address, "The API's address. By default, the usual one for the kind.")),
  token_env: text('The environment variable that holds its token.'),
  ca_file: text('A PEM file with the certificate authority that signed its certificate.'),
});

export const ciSettings = table({
  ttl: duration('30s', 'Time between requests while checks are pending. Other states wait longer.'),
  rename: v.optional(
    described(
      v.record(pattern, quoted(), 'a table of regular expressions and their replacements'),
      'Regular expressions and their replacements, applied in order to check names.',
    ),
    {},
  ),
  max_checks: whole(6, [1, 1000], '`status` names this many checks and counts the rest.'),
  notify: flag(false, 'Show a tmux message when the commit on screen gets its result.'),
  hosts: v.optional(
    described(
      v.record(v.string(), hostSettings, 'a table of hosts'),
      'Further forges, by host name.',
    ),
    {},
  ),
  ...segmentSettings,
});

export type CiConfig = v.InferOutput<typeof ciSettings>;
