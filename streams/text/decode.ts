import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';

export class EncodingError extends Error {
  constructor(
    readonly line: number,
    problem = 'this line is not valid UTF-8',
  ) {
    super(`${problem}; save the file as UTF-8`);
  }
}

/** Without a BOM, UTF-16 is detected by the zero byte in its first ASCII character. */
function encodingOf([first, second]: Buffer) {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : 'utf-8';
}

/** Decodes a program's output in chunks: UTF-8 or UTF-16, without the BOM. Bad bytes are replaced. */
export function outputDecoder(): (chunk: Buffer) => string {
  let decoder: TextDecoder | undefined;
  return (chunk) =>
    (decoder ??= new TextDecoder(encodingOf(chunk))).decode(chunk, { stream: true });
}

function decodeBytes(bytes: Buffer): string {
  if (bytes.length >= 4 && (bytes.readUInt16LE(0) === 0 || bytes.readUInt16LE(2) === 0)) {
    throw new EncodingError(1, 'this file is UTF-32 or binary');
  }
  if (encodingOf(bytes) !== 'utf-8') return outputDecoder()(bytes);
  const text = bytes.toString('utf8');
  if (isUtf8(bytes)) return text;
  throw new EncodingError(text.slice(0, text.indexOf('\ufffd')).split('\n').length);
}

/** A text file as editors save it: UTF-8 or UTF-16, with or without a BOM, any line ending. */
export function decodeText(bytes: Buffer): string {
  return decodeBytes(bytes)
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, '\n');
}
