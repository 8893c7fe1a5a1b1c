import { closeSync, openSync, readdirSync, readlinkSync, readSync } from 'node:fs';
import { attempt } from './errors';

/** Files under `/proc` and `/sys`. A missing or unreadable one is absent hardware, not an error. */
export interface Kernel {
  /** The trimmed text, or its first `most` bytes. */
  read(path: string, most?: number): string | undefined;
  number(path: string): number | undefined;
  list(path: string): string[];
  link(path: string): string | undefined;
}

export const NO_KERNEL: Kernel = {
  read: () => undefined,
  number: () => undefined,
  list: () => [],
  link: () => undefined,
};

const buffer = Buffer.allocUnsafeSlow(16 * 1024);

/** Synchronous: these files live in memory, and the thread pool would cost more than the read. */
function readText(descriptor: number, most: number): string {
  let text = '';
  while (text.length < most) {
    const size = readSync(descriptor, buffer, 0, Math.min(buffer.length, most), text.length);
    if (size === 0) break;
    text += buffer.toString('latin1', 0, size);
  }
  return text;
}

export function createKernel(sysroot = ''): Kernel {
  const kept = new Map<string, number>();

  function read(path: string, most = Infinity): string | undefined {
    let descriptor = kept.get(path);
    try {
      descriptor ??= openSync(sysroot + path, 'r');
      // Opening costs more than reading. Processes and files in /sys come and go, and a sysroot's are replaced.
      if (!sysroot && /^\/proc\/\D/.test(path)) kept.set(path, descriptor);
      return readText(descriptor, most).trim();
    } catch {
      return undefined;
    } finally {
      if (descriptor !== undefined && !kept.has(path)) closeSync(descriptor);
    }
  }

  return {
    read,
    number(path) {
      const value = Number.parseFloat(read(path) ?? '');
      return Number.isFinite(value) ? value : undefined;
    },
    list: (path) => attempt(() => readdirSync(sysroot + path).sort()) ?? [],
    link: (path) => attempt(() => readlinkSync(sysroot + path)),
  };
}
