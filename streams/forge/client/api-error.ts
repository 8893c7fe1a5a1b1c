import { attempt, codeOf, messageOf } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import { dig, digText, parseJson } from '../../text/json';
import { printable, shorten } from '../../text/printable';
import { ApiError } from '../api';
import type { Host } from '../forge';

const LONGEST_REASON = 200;

/** The forge's error message, without the token. An HTML page gives none. */
function reasonIn(body: string, token: string | undefined): string {
  const data = attempt(() => parseJson(body));
  const nested = dig(data, 'message');
  const text =
    digText(data, 'message') ??
    digText(data, 'error_description') ??
    digText(data, 'error') ??
    (nested ? JSON.stringify(nested) : data !== undefined || /^\s*</.test(body) ? '' : body);
  const safe = token ? text.replaceAll(token, '…') : text;
  return shorten(printable(safe.slice(0, 10 * LONGEST_REASON)).trim(), LONGEST_REASON);
}

function adviceFor(
  { status, headers }: HttpResponse,
  host: Host,
  signedIn: boolean,
  withheld?: string,
): string {
  const signIn = `${host.forge.signIn.advice(host)}, or set token_env under [ci.hosts."${host.name}"]`;
  if (headers['x-github-sso']) return "authorise the token for the organisation's single sign-on";
  if (![401, 403, 404].includes(status)) return 'statusd will retry';
  if (!signedIn) return `a private repository needs a token; ${withheld ?? signIn}`;
  return status === 401
    ? `the token was rejected; ${signIn}`
    : 'the token is not allowed to read this; check its permissions';
}

export function toApiError(
  response: HttpResponse,
  host: Host,
  token: string | undefined,
  withheld: string | undefined,
): ApiError {
  const reason = reasonIn(response.body, token);
  const advice = adviceFor(response, host, token !== undefined, withheld);
  const words = reason && ` (it says: ${reason})`;
  // Treated as a rejected token, so that no caller falls back to another request.
  const status = response.headers['x-github-sso'] ? 401 : response.status;
  return new ApiError(`${host.name} answered ${response.status}: ${advice}${words}`, status);
}

/** Any IPv6 address may be on the local network. An IPv4 one must be private or link-local. */
const PUBLIC_IPV4 = /^(?!10\.|192\.168\.|169\.254\.|172\.(1[6-9]|2\d|3[01])\.)[\d.]+$/;

/** For a request that got no response. */
export function toUnreachable(error: unknown, host: Host, platform: NodeJS.Platform): Error {
  // Node tries each of a host's addresses.
  const attempts: unknown[] = error instanceof AggregateError ? error.errors : [error];
  const isLocalRefusal = (one: unknown) =>
    codeOf(one) === 'EHOSTUNREACH' && !PUBLIC_IPV4.test(digText(one, 'address') ?? '');
  const code = codeOf(error) ?? '';
  let cure = /CERT|SIGNATURE/.test(code) ? '; set ca_file for this host' : '';
  if (platform === 'darwin' && attempts.some(isLocalRefusal)) {
    cure =
      '; if it is on the local network, allow your terminal under System Settings > Privacy & Security > Local Network, and restart tmux';
  }
  return new Error(`cannot reach ${host.name}: ${messageOf(error) || code}${cure}`);
}
