import { isUtf8 } from 'node:buffer';

export class EncodingError extends Error {
  constructor(readonly line: number) {
    super('this line is not valid UTF-8; save the file as UTF-8');
  }
}

function decodeBytes(bytes: Buffer): string {
  // Without a mark, UTF-16 shows in the zero half of its first, ASCII, character.
  const little = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0);
  const big = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0);
  if (little) return bytes.toString('utf16le');
  if (big && bytes.length % 2 === 0) return Buffer.from(bytes).swap16().toString('utf16le');
  const text = bytes.toString('utf8');
  if (isUtf8(bytes)) return text;
  throw new EncodingError(text.slice(0, text.indexOf('\ufffd')).split('\n').length);
}

/** A text file as editors save it: UTF-8 or UTF-16, with or without a mark, any line ending. */
export function decodeText(bytes: Buffer): string {
  return decodeBytes(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, '\n');
}
