import type { Context, Provider } from '../../runtime/provider';
import { ALL_FIELDS } from '../../runtime/segment';
import { shortHash } from '../../text/hash';
import { extract } from './body';
import { followRemote } from './follow';
import { request } from './request';
import { httpSettings, type HttpConfig } from './settings';

function observe(name: string, context: Context<HttpConfig>) {
  const { config } = context;
  const { url, headers, token_env, pick, output, interval } = config;
  return followRemote(context, {
    key: `http ${name} ${shortHash(JSON.stringify([url, headers, token_env, pick, output]))}`,
    host: new URL(url).host,
    interval,
    request: (conditions, signal) => request(context, config, conditions, signal),
    extract: (response, last) => extract(response, config, last),
  });
}

/** The provider for one `[http.NAME]` section. */
export const httpProvider = (name: string): Provider<HttpConfig> => ({
  name,
  description: 'An HTTP source from the config.',
  scope: 'global',
  settings: httpSettings,
  openFields: true,
  segment: ALL_FIELDS,
  parts: [{ fields: {}, observe: (context) => observe(name, context) }],
});
