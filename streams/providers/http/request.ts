import { unescape } from 'node:querystring';
import { codeOf, messageOf } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import type { System } from '../../system/system';
import type { HttpConfig } from './settings';

const MOST_REDIRECTS = 5;

type Target = Pick<HttpConfig, 'url' | 'headers' | 'token_env'>;

function basicAuthentication({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const pair = `${unescape(username)}:${unescape(password)}`;
  return { Authorization: `Basic ${Buffer.from(pair).toString('base64')}` };
}

function ownHeaders(
  { env }: System,
  { headers, token_env: variable }: Target,
): Record<string, string> {
  if (!variable) return headers;
  const token = env[variable]?.trim();
  if (!token) {
    throw new Error(
      `${variable} is not set for the daemon; export it, then run \`statusd restart\``,
    );
  }
  return { Authorization: `Bearer ${token}`, ...headers };
}

/**
 * Follows a redirect only on the host that the user named, and takes their headers along only within
 * its origin. An error names the host alone, since the rest of an address may hold a key.
 */
export async function request(
  system: System,
  config: Target,
  conditions: Record<string, string>,
  signal: AbortSignal,
): Promise<HttpResponse> {
  const first = new URL(config.url);
  const own = { ...basicAuthentication(first), ...ownHeaders(system, config) };
  // As a header, the password follows the same rule in a redirect as a token does.
  first.username = first.password = '';
  for (let url = first, hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const headers = {
      'User-Agent': 'tmux-statusd',
      ...(url.origin === first.origin && own),
      ...conditions,
    };
    const response = await system.http({ url, headers, signal }).catch((error: unknown) => {
      throw new Error(`cannot reach ${first.host}: ${messageOf(error) || (codeOf(error) ?? '')}`);
    });
    const { location } = response.headers;
    if (response.status < 300 || response.status >= 400 || !location) return response;
    url = new URL(location, url);
    if (
      url.hostname !== first.hostname ||
      (first.protocol === 'https:' && url.protocol !== 'https:')
    ) {
      throw new Error(
        `${first.host} redirects to ${url.origin}, which is not followed; put that address in url`,
      );
    }
  }
  throw new Error(`${first.host} redirected more than ${MOST_REDIRECTS} times; check url`);
}

/** The time that a refusal says to wait until, or 0. */
export function retryAfter({ headers }: HttpResponse, now: number): number {
  const told = headers['retry-after'] ?? '';
  return (/^\d+$/.test(told) ? now + 1000 * Number(told) : Date.parse(told)) || 0;
}
