import { join } from 'node:path';
import { ownDirectory, type Environment } from './directories';
import { attempt } from './errors';
import { dig, isRecord } from '../text/json';
import { MIB } from '../limits';
import { replaceFile, type Files } from './files';

export const INDICATOR = '.ci-status-indicator';
const FORMAT_VERSION = 1;

/** The SHA-256 of each trusted file, or of the filters in a repository's config, by its path. */
export type TrustList = Record<string, unknown>;

export function trustListPath(env: Environment): string {
  return join(ownDirectory(env, 'DATA'), 'trust.json');
}

export async function readTrustList(files: Files, env: Environment): Promise<TrustList> {
  const path = trustListPath(env);
  const text = await files.text(path);
  if (text === undefined) return {};
  const stored = attempt((): unknown => JSON.parse(text));
  const trusted = dig(stored, 'trusted');
  if (dig(stored, 'version') === FORMAT_VERSION && isRecord(trusted)) return trusted;
  throw new Error(
    `${path} is damaged or from a newer statusd; fix it, or remove it and trust again`,
  );
}

export function writeTrustList(env: Environment, trusted: TrustList): void {
  replaceFile(
    trustListPath(env),
    `${JSON.stringify({ version: FORMAT_VERSION, trusted }, null, 2)}\n`,
  );
}

/** The digest of an executable file, or undefined if there is none at this path. */
export async function fingerprint(files: Files, path: string): Promise<string | undefined> {
  const stats = await files.stat(path);
  const bytes = stats?.isFile() && stats.mode & 0o111 && (await files.bytes(path, 64 * MIB));
  return bytes ? digestOf(bytes) : undefined;
}

export async function digestOf(content: Buffer | string): Promise<string> {
  const { createHash } = await import('node:crypto');
  return createHash('sha256').update(content).digest('hex');
}
