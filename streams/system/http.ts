import { readFileSync } from 'node:fs';
import type { ClientRequest, IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { ConnectionOptions, SecureContext } from 'node:tls';
import type { Environment } from './directories';
import { attempt, codeOf } from './errors';
import { describeSize, LIMITS } from '../limits';
import { proxyFor } from './proxy';

const TIMEOUT_MS = 15_000;
const MOST_RESENDS = 5;

export interface HttpRequest {
  url: URL;
  headers: Record<string, string>;
  /** With one, the request is a POST. */
  body?: string;
  /** A PEM file with further certificate authorities. */
  caFile?: string;
  signal?: AbortSignal;
}

export interface HttpResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

/** One request, with no redirect followed. */
export type Http = (request: HttpRequest) => Promise<HttpResponse>;

async function readBody(response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LIMITS.httpResponseBytes) {
      const limit = describeSize(LIMITS.httpResponseBytes);
      throw new Error(`the response is larger than the limit of ${limit}`);
    }
    chunks.push(chunk);
  }
  const charset = /charset="?([\w-]+)/i.exec(response.headers['content-type'] ?? '')?.[1];
  const decoder = charset && !/^utf-?8$/i.test(charset) && attempt(() => new TextDecoder(charset));
  const bytes = Buffer.concat(chunks);
  return decoder ? decoder.decode(bytes) : bytes.toString();
}

/**
 * A reset says nothing of the host if the connection was an old one, or never carried the request:
 * Node 24 drops a proxy's tunnel when the far end answers the TLS greeting very soon.
 */
function responseTo(send: () => ClientRequest, resends = MOST_RESENDS): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = send();
    let answered = false;
    request.on('response', (response) => {
      answered = true;
      resolve(response);
    });
    request.on('error', (error) => {
      const unheard = !answered && (request.reusedSocket || !request.socket);
      if (unheard && resends > 0 && codeOf(error) === 'ECONNRESET') {
        resolve(responseTo(send, resends - 1));
      } else reject(error);
    });
  });
}

async function agentFor(proxy: string, signal: AbortSignal) {
  return /^socks/i.test(proxy)
    ? new (await import('socks-proxy-agent')).SocksProxyAgent(proxy, { timeout: TIMEOUT_MS })
    : new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal });
}

export function createHttp(env: Environment): Http {
  const contexts = new Map<string | undefined, SecureContext>();

  async function tlsOptions(url: URL, caFile: string | undefined): Promise<ConnectionOptions> {
    const tls = await import('node:tls');
    let context = contexts.get(caFile);
    if (!context) {
      const extra = [env.NODE_EXTRA_CA_CERTS, env.SSL_CERT_FILE].flatMap(
        (file) => (file && attempt(() => readFileSync(file, 'utf8'))) || [],
      );
      if (caFile) extra.push(readFileSync(caFile, 'utf8'));
      const ca = extra.length > 0 ? [...tls.rootCertificates, ...extra] : undefined;
      contexts.set(caFile, (context = tls.createSecureContext({ ca })));
    }
    // Through a proxy, Node would check a host that is an IP address against "localhost".
    const host = url.hostname.replace(/^\[|\]$/g, '');
    return {
      secureContext: context,
      checkServerIdentity: (_, cert) => tls.checkServerIdentity(host, cert),
    };
  }

  return async ({ url, headers, body: sent, caFile, signal }) => {
    const secure = url.protocol === 'https:';
    const { request } = secure ? await import('node:https') : await import('node:http');
    const deadline = new AbortController();
    const proxy = proxyFor(url, env);
    const options = {
      headers,
      method: sent === undefined ? 'GET' : 'POST',
      agent: proxy ? await agentFor(proxy, deadline.signal) : undefined,
      signal: deadline.signal,
      ...(secure && (await tlsOptions(url, caFile))),
    };
    signal?.throwIfAborted();
    const abort = () => deadline.abort();
    const timer = setTimeout(abort, TIMEOUT_MS);
    signal?.addEventListener('abort', abort);
    try {
      const response = await responseTo(() => request(url, options).end(sent));
      const body = await readBody(response);
      return { status: response.statusCode ?? 0, headers: response.headers, body };
    } catch (error) {
      if (!deadline.signal.aborted || signal?.aborted) throw error;
      throw new Error(`no response within ${TIMEOUT_MS / 1000} s`, { cause: error });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  };
}
