import { realpathSync } from 'node:fs';
import { attempt } from '../../../streams/system/errors';
import { printable } from '../../../streams/text/printable';
import { runTmux, type Server } from '../../tmux/link/server';
import { stopDaemon } from '../commands/stop';
import { EXIT, print } from '../output/print';
import { asBytes, asText, read, requireWritable, save } from '../tmux-conf/file';
import type { SetupFlags } from './add';
import { blockIn, makeBlock, withoutBlock } from './block';
import { inboxKeyIn, usersLines } from './block-lines';
import type { TmuxConfig } from './find-config';
import { optionsRemoved, resetOptions } from './live';
import { forgetRecord, readRecord, revertedFiles } from './old-migration';
import { describeEdit } from './diff';

/** Removes the block but not the user's lines in it, and restores the files that an earlier version rewrote. */
export async function undo(
  { path, loaded }: TmuxConfig,
  server: Server | undefined,
  flags: SetupFlags,
): Promise<number> {
  const text = read(path) ?? '';
  const body = blockIn(text);
  const record = readRecord();
  const files = revertedFiles(record);
  if (body === undefined && files.size === 0) {
    print(printable(`${path} has no statusd block.`));
    return EXIT.ok;
  }
  if (flags.print) {
    const edits = Array.from(files, ([file, after]) => ({ path: file, before: read(file), after }));
    print(...(files.size > 0 ? edits.flatMap(describeEdit) : [makeBlock(asText(body ?? ''))]));
    return EXIT.ok;
  }
  const kept = usersLines(asText(body ?? ''));
  const restored = [...files.keys()];
  const real = attempt(() => realpathSync(path)) ?? path;
  if (body !== undefined && !files.has(real)) files.set(real, withoutBlock(text, asBytes(kept)));
  for (const file of files.keys()) requireWritable(file);
  const status = await stopDaemon(flags);
  for (const [file, bytes] of files) save(file, bytes);
  forgetRecord();
  const removed = optionsRemoved(asText(body ?? ''), kept);
  if (server) await resetOptions(server, [...removed, ...record.options], loaded);
  const key = inboxKeyIn(asText(body ?? ''));
  if (server && key) await runTmux(server, [['unbind-key', key]]);
  print(
    ...[
      ...(body === undefined ? [] : [`Removed the statusd block from ${path}.`]),
      ...(kept ? ['The lines that you wrote in it are still there.'] : []),
      ...restored.map(
        (file) => `${files.get(file) === undefined ? 'Removed' : 'Restored'} ${file}.`,
      ),
    ].map(printable),
  );
  return status;
}
