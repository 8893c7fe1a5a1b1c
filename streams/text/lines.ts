import { StringDecoder } from 'node:string_decoder';
import { describeSize } from '../limits';

class LineTooLong extends Error {
  constructor(limit: number) {
    super(`a line is longer than the limit of ${describeSize(limit)}`);
  }
}

/** Returns a function that takes chunks, cut anywhere, and hands on each finished line. */
export function splitLines(
  onLine: (line: string) => void,
  limit = Infinity,
): (chunk: Buffer | string) => void {
  const decoder = new StringDecoder('utf8');
  const check = (line: string) => {
    if (line.length * 3 > limit && Buffer.byteLength(line) > limit) throw new LineTooLong(limit);
    return line;
  };
  let partial = '';
  return (chunk) => {
    const text = typeof chunk === 'string' ? chunk : decoder.write(chunk);
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      const line = partial + text.slice(start, end);
      partial = '';
      start = end + 1;
      onLine(check(line));
    }
    partial = check(partial + text.slice(start));
  };
}
