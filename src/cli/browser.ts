import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { printError } from './output/print';

/** Returns whether a browser was started. */
export async function openInBrowser(url: string): Promise<boolean> {
  // The address comes from a forge, or from whoever reported a check, and an opener would run other schemes.
  if (!/^https?:\/\//.test(url)) {
    throw new Error(`cannot open ${url}: it is not an http or https address`);
  }
  const opener = process.env.BROWSER || (process.platform === 'darwin' ? 'open' : 'xdg-open');
  // A browser must outlive the popup that it may have been started from.
  const child = spawn('/bin/sh', ['-c', `trap '' HUP; ${opener} "$1"`, 'sh', url], {
    stdio: ['inherit', 'ignore', 'ignore'],
  });
  const [status] = (await once(child, 'exit')) as [number | null];
  if (status !== 0) {
    printError(`${opener} could not open ${url}; set BROWSER to a command that opens a URL`);
  }
  return status === 0;
}
