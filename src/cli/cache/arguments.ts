import { parseDuration } from '../../../streams/text/duration';

export class UsageError extends Error {}

export interface CacheRequest {
  key: string;
  command: string[];
  /** In seconds. */
  ttl: number;
  staleWhileRevalidate: number;
  keeps: (status: number) => boolean;
  check: boolean;
  purge: boolean;
}

function seconds(option: string, text: string): number {
  const ms = /^\d+$/.test(text) ? 1000 * Number(text) : parseDuration(text);
  if (ms !== undefined) return ms / 1000;
  throw new UsageError(`${option} takes seconds, or a duration such as 10m, not "${text}"`);
}

function statuses(text: string): CacheRequest['keeps'] {
  const words = text.split(/[\s,]+/).filter(Boolean);
  if (words.includes('*')) return () => true;
  if (words.length > 0 && words.every((word) => /^\d+$/.test(word))) {
    return (status) => words.map(Number).includes(status);
  }
  throw new UsageError(`--cache-status takes exit statuses such as "0 2", or "*", not "${text}"`);
}

/** Options may stand before or after the key, and end where the command starts. */
export function parseCacheArguments(args: readonly string[]): CacheRequest {
  const request = {
    ttl: Infinity,
    staleWhileRevalidate: 0,
    keeps: statuses('0'),
    check: false,
    purge: false,
  };
  const words = [...args];
  let key: string | undefined;
  for (let word; (word = words[0]) !== undefined && (key === undefined || word.startsWith('-'));) {
    words.shift();
    const [option = '', attached] = word.split(/=(.*)/s);
    const value = () => attached ?? words.shift() ?? '';
    if (word === '--') {
      key ??= words.shift();
      break;
    } else if (!word.startsWith('-')) key = word;
    else if (option === '--ttl') request.ttl = seconds(option, value());
    else if (option.replaceAll('_', '-') === '--stale-while-revalidate') {
      request.staleWhileRevalidate = seconds(option, value());
    } else if (option === '--cache-status') request.keeps = statuses(value());
    else if (word === '--check') request.check = true;
    else if (word === '--purge') request.purge = true;
    // Every command takes these, though this one needs no daemon.
    else if (word === '-L' || word === '-S') words.shift();
    else {
      throw new UsageError(`unknown option ${word}; put -- before a key that begins with a dash`);
    }
  }
  if (!key) throw new UsageError('the key is missing');
  if (words.length === 0 && !request.check && !request.purge) {
    throw new UsageError('the command is missing');
  }
  return { ...request, key, command: words };
}
