import { MIB } from '../limits';
import type { Files } from './files';
import { decodeText, EncodingError } from '../text/decode';

/** Enough for any real file, and too few for one that doubles itself at each level. */
const MOST_ALIASES = 10_000;

function decode(path: string, bytes: Buffer): string {
  try {
    return decodeText(bytes);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new Error(`${path}:${error.line}: ${error.message}`, { cause: error });
  }
}

/**
 * The first document of another tool's YAML file, with every scalar but null as text. Undefined if
 * there is no such file.
 */
export async function readYaml(files: Files, path: string): Promise<unknown> {
  const bytes = await files.bytes(path, 16 * MIB);
  if (!bytes) return undefined;
  const { parseAllDocuments } = await import('yaml');
  const [document] = parseAllDocuments(decode(path, bytes), {
    schema: 'failsafe',
    customTags: ['null'],
    merge: true,
    uniqueKeys: false,
  });
  const [error] = document?.errors ?? [];
  // The parser's own message quotes the line, which may hold a token.
  if (error) throw new Error(`${path}:${error.linePos?.[0].line ?? 1}: not valid YAML`);
  return document?.toJS({ maxAliasCount: MOST_ALIASES }) ?? null;
}
