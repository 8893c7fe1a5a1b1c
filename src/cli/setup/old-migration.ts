import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { applyPatch, structuredPatch } from 'diff';
import * as v from 'valibot';
import { ownDirectory } from '../../../streams/system/directories';
import { isMissing } from '../../../streams/system/errors';
import { asText, read } from '../tmux-conf/file';
import { withoutBlock } from './block';
import type { Edit } from './diff';

// Earlier versions of `setup --migrate` rewrote the user's files. `--undo` still restores them.

const RECORD = v.object({
  version: v.literal(1),
  edits: v.array(
    v.object({ path: v.string(), before: v.optional(v.string()), after: v.optional(v.string()) }),
  ),
  options: v.array(v.string()),
});
type Record = { edits: Edit[]; options: string[] };

const recordPath = () => join(ownDirectory(process.env, 'STATE'), 'migration.json');

/** What each migration did, the oldest first. */
export function readRecord(): Record {
  try {
    return v.parse(RECORD, JSON.parse(readFileSync(recordPath(), 'utf8')));
  } catch (error) {
    if (isMissing(error)) return { edits: [], options: [] };
    throw new Error(
      `${recordPath()} cannot be read; it holds your files as they were, so look before you remove it`,
      { cause: error },
    );
  }
}

const bare = (bytes: string | undefined) => bytes && withoutBlock(bytes);

export const forgetRecord = () => rmSync(recordPath(), { force: true });

/** Changes made since are kept, unless they are to the same lines. */
function reverted(now: string | undefined, { path, before, after }: Edit): string | undefined {
  if (now === after || now === before || now === undefined) {
    return now === undefined ? undefined : before;
  }
  const patch = structuredPatch('', '', after ?? '', before ?? '', '', '', { context: 0 });
  const text = applyPatch(now, patch, { autoConvertLineEndings: false });
  if (text !== false) return text;
  const present = new Set(now.split('\n'));
  const written = patch.hunks.flatMap(({ lines }) => lines.filter((line) => line.startsWith('-')));
  const line = written.find((one) => !present.has(one.slice(1))) ?? written[0] ?? '';
  throw new Error(
    `a migrated line of ${path} has changed since, so nothing was undone; change it back to \`${asText(line.slice(1))}\` and run this again. ` +
      `Or put your jobs back by hand, from the old text in ${recordPath()}, and then remove that file`,
  );
}

/** Each recorded file as it would be with no migration and no block. */
export function revertedFiles({ edits }: Record): Map<string, string | undefined> {
  const files = new Map<string, string | undefined>();
  for (const edit of edits.toReversed()) {
    const now = files.has(edit.path) ? files.get(edit.path) : bare(read(edit.path));
    files.set(edit.path, reverted(now, edit));
  }
  return files;
}
