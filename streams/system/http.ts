import { readFileSync } from 'node:fs';
import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import type { ConnectionOptions, SecureContext } from 'node:tls';
import type { Environment } from '../directories';
import { attempt } from '../errors';
import { describeSize, LIMITS } from '../limits';
import { proxyFor } from './proxy';

const TIMEOUT_MS = 15_000;

export interface HttpRequest {
  url: URL;
  headers: Record<string, string>;
  /** A PEM file with further certificate authorities. */
  caFile?: string;
  signal?: AbortSignal;
}

export interface HttpResponse {
  status: number;
  headers: IncomingHttpHeaders;
  body: string;
}

/** One GET, with no redirect followed. */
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
  return Buffer.concat(chunks).toString();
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

  return async ({ url, headers, caFile, signal }) => {
    const secure = url.protocol === 'https:';
    const { get } = secure ? await import('node:https') : await import('node:http');
    const deadline = new AbortController();
    const proxy = proxyFor(url, env);
    const agent = proxy
      ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, { signal: deadline.signal })
      : undefined;
    const options = {
      headers,
      agent,
      signal: deadline.signal,
      ...(secure && (await tlsOptions(url, caFile))),
    };
    signal?.throwIfAborted();
    const abort = () => deadline.abort();
    const timer = setTimeout(abort, TIMEOUT_MS);
    signal?.addEventListener('abort', abort);
    try {
      const response = await new Promise<IncomingMessage>((resolve, reject) => {
        get(url, options, resolve).on('error', reject);
      });
      const body = await readBody(response);
      return { status: response.statusCode ?? 0, headers: response.headers, body };
    } catch (error) {
      if (!deadline.signal.aborted || signal?.aborted) throw error;
      throw new Error(`no answer in ${TIMEOUT_MS / 1000} s`, { cause: error });
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    }
  };
}
