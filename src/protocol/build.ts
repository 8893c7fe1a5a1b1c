import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Build } from './replies';

/** Every bundle lies in `dist`, one level below the package's root. */
export const PACKAGE_ROOT = join(__dirname, '..');
export const CLI_ENTRY = join(__dirname, 'statusd.js');
export const DAEMON_ENTRY = join(__dirname, 'statusd-daemon.js');
export const WATCHDOG_SCRIPT = join(__dirname, 'watchdog.sh');

export function currentBuild(): Build {
  const { version } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8')) as Build;
  return { version, built: Math.floor(statSync(DAEMON_ENTRY).ctimeMs) };
}

export function isNewer(a: Build, b: Build): boolean {
  const parts = ({ version, built }: Build) => [...version.split(/[.+-]/, 3).map(Number), built];
  const theirs = parts(b);
  return (
    (parts(a)
      .map((part, i) => part - (theirs[i] ?? 0))
      .find(Boolean) ?? 0) > 0
  );
}
