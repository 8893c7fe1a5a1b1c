import { closeSync, openSync, readdirSync, readSync } from 'node:fs';
import { attempt } from '../errors';

/** Files under `/proc` and `/sys`. A missing or unreadable one is absent hardware, not an error. */
export interface Kernel {
  /** The trimmed text, or its first `most` bytes. */
  read(path: string, most?: number): string | undefined;
  number(path: string): number | undefined;
  list(path: string): string[];
}

const buffer = Buffer.allocUnsafeSlow(16 * 1024);

/** Synchronous: these files live in memory, and the thread pool would cost more than the read. */
function readText(path: string, most: number): string {
  const descriptor = openSync(path, 'r');
  try {
    let text = '';
    while (text.length < most) {
      const size = readSync(descriptor, buffer, 0, Math.min(buffer.length, most), null);
      if (size === 0) break;
      text += buffer.toString('latin1', 0, size);
    }
    return text;
  } finally {
    closeSync(descriptor);
  }
}

export function createKernel(sysroot = ''): Kernel {
  const read = (path: string, most = Infinity) =>
    attempt(() => readText(sysroot + path, most).trim());
  return {
    read,
    number(path) {
      const value = Number.parseFloat(read(path) ?? '');
      return Number.isFinite(value) ? value : undefined;
    },
    list: (path) => attempt(() => readdirSync(sysroot + path).sort()) ?? [],
  };
}
