import { MIB } from '../system/limits';
import type { Files } from '../system/files';
import { decodeText } from './decode';

/** Another tool's YAML file, with every scalar as text. Undefined if there is no such file. */
export async function readYaml(files: Files, path: string): Promise<unknown> {
  const bytes = await files.bytes(path, 16 * MIB);
  if (!bytes) return undefined;
  const { parseDocument } = await import('yaml');
  const document = parseDocument(decodeText(bytes), { schema: 'failsafe', uniqueKeys: false });
  const [error] = document.errors;
  // The parser's own message quotes the line, which may hold a token.
  if (error) throw new Error(`${path}:${error.linePos?.[0].line ?? 1}: not valid YAML`);
  return document.toJS();
}
