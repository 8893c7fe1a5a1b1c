import type { Values } from '../../runtime/provider';
import { attempt } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import { describeSize, LIMITS } from '../../limits';
import { isRecord, parseJson } from '../../text/json';
import { shorten } from '../../text/printable';
import { parseOutput } from '../script/output';
import type { HttpConfig } from './settings';

/** The part of a response that is kept. */
export interface Extract {
  text: string;
  output: 'text' | 'json' | 'kv';
}

function picked(body: string, path: string): string {
  let at: unknown = attempt(() => parseJson(body));
  if (at === undefined) {
    throw new Error('the response is not JSON, so pick cannot be used; check url, or remove pick');
  }
  for (const key of path.split(/[.[\]]/).filter(Boolean)) {
    const keys = isRecord(at) || Array.isArray(at) ? Object.keys(at) : [];
    if (!keys.includes(key)) {
      throw new Error(
        `pick: the response has no "${key}" there; it has ${shorten(keys.join(', '), 120) || 'a bare value'}`,
      );
    }
    at = (at as Record<string, unknown>)[key];
  }
  return JSON.stringify(at);
}

function formatOf(body: string, contentType = ''): 'json' | 'text' {
  if (/^\s*[{["]/.test(body) && attempt(() => parseJson(body)) !== undefined) return 'json';
  if (/json(;|$)/.test(contentType) && /^\s*[{[]/.test(body)) {
    throw new Error('the response is not valid JSON; to show its first line, set output = "text"');
  }
  return 'text';
}

/** By its content, since many services send a bare value as `text/html`. */
const isWebPage = (text: string) =>
  /^\s*</.test(text) &&
  /<(?:!doctype html|html|head|body|meta|script|title|form)[\s>]/i.test(text.slice(0, 4096));

/** A captive portal or a proxy can answer 200 with a page of its own, in place of the source's answer. */
function refuseWebPage(body: string, { output }: HttpConfig, last: Extract | undefined): void {
  if (!isWebPage(body) || (output === 'text' && (!last || isWebPage(last.text)))) return;
  const cure = output === 'text' ? '' : '; to show its first line, set output = "text"';
  throw new Error(`the response is a web page, perhaps a network's login page${cure}`);
}

export function extract(
  response: HttpResponse,
  config: HttpConfig,
  last: Extract | undefined,
): Extract {
  const { pick, output } = config;
  const body = response.body.replace(/^\ufeff/, '');
  refuseWebPage(body, config, last);
  const kept: Extract = pick
    ? { text: picked(body, pick), output: 'json' }
    : {
        text: body,
        output: output === 'auto' ? formatOf(body, response.headers['content-type']) : output,
      };
  if (Buffer.byteLength(kept.text) > LIMITS.scriptOutputBytes) {
    throw new Error(
      `the response is larger than the limit of ${describeSize(LIMITS.scriptOutputBytes)}; select part of it with pick`,
    );
  }
  valuesOf(kept);
  return kept;
}

export const valuesOf = ({ text, output }: Extract): Values =>
  parseOutput(text, { output, markup: false });
