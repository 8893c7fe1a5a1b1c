import { join } from 'node:path';
import type { Files } from '../system/files';
import { isOn } from './config';

/** git writes these settings first, and a config may be very long. */
const CONFIG_START = 4096;
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', b: '\b' };

function unquoted(value: string): string {
  const pieces = value.match(/\\.|./g) ?? [];
  let [text, blanks, isQuoted] = ['', '', false];
  for (const piece of pieces) {
    if (!isQuoted && (piece === '#' || piece === ';')) break;
    if (!isQuoted && (piece === ' ' || piece === '\t')) {
      if (text) blanks += piece;
      continue;
    }
    text += blanks;
    blanks = '';
    if (piece === '"') isQuoted = !isQuoted;
    else text += piece.length > 1 ? (ESCAPES[piece.slice(1)] ?? piece.slice(1)) : piece;
  }
  return text;
}

/** The one-line entries of a config, such as `core.bare`. Like git at this stage, it follows no include. */
export function parseEntries(config: string): Map<string, string> {
  const entries = new Map<string, string>();
  let section = '';
  for (const line of config.split('\n')) {
    const [, header, rest = ''] = /^(?:\[([^\]]*)\])?(.*)/.exec(line.trim()) ?? [];
    section = header ?? section;
    const [, name, value = 'true'] = /^([a-z][a-z\d-]*)\s*(?:=(.*))?/i.exec(rest.trim()) ?? [];
    if (name) entries.set(`${section}.${name}`.toLowerCase(), unquoted(value));
  }
  return entries;
}

/** What a repository's config says of its working tree: that it has none, or where it is. */
export async function readLayout(
  files: Files,
  gitDir: string,
  commonDir: string,
): Promise<{ bare: boolean; worktree?: string }> {
  const read = async (path: string) =>
    parseEntries((await files.head(path, CONFIG_START))?.toString() ?? '');
  const shared = await read(join(commonDir, 'config'));
  const hasOwn = isOn(shared.get('extensions.worktreeconfig'));
  if (!hasOwn && gitDir !== commonDir) return { bare: false };
  const own = hasOwn ? await read(join(gitDir, 'config.worktree')) : undefined;
  const valueOf = (key: string) => own?.get(key) ?? shared.get(key);
  return { bare: isOn(valueOf('core.bare')), worktree: valueOf('core.worktree') };
}
