import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { ownDirectory } from '../../../streams/system/directories';
import { attempt, messageOf } from '../../../streams/system/errors';
import { replaceFile } from '../../../streams/system/files';
import { shortHash } from '../../../streams/text/hash';
import { printable } from '../../../streams/text/printable';
import { ownProgram } from '../own-program';
import { EXIT, print } from '../output/print';
import { read } from '../tmux-conf/file';
import type { SetupFlags } from './add';
import type { Agent } from './agents';
import type { Edit } from './diff';
import { propose } from './propose';

/**
 * Removing the hooks gives back most files byte for byte. For the others, such as one that did not
 * exist, this record holds the original, which is restored if nothing else has changed since.
 */
const RECORD = v.object({
  version: v.literal(1),
  original: v.optional(v.string()),
  without: v.string(),
});
const recordPath = (path: string) =>
  join(ownDirectory(process.env, 'STATE'), 'agents', `${shortHash(path)}.json`);

function undone(agent: Agent, path: string, text: string | undefined): string | undefined {
  const rest = text?.trim() ? agent.withoutHooks(text) : text;
  if (rest === undefined || rest === text) return rest;
  const record = attempt(() => v.parse(RECORD, JSON.parse(readFileSync(recordPath(path), 'utf8'))));
  return record?.without === shortHash(rest) ? record.original : rest;
}

function remember(agent: Agent, { path, before, after = '' }: Edit): void {
  const [original, rest] = [undone(agent, path, before), agent.withoutHooks(after)];
  if (original === rest || rest === undefined) return;
  replaceFile(recordPath(path), JSON.stringify({ version: 1, original, without: shortHash(rest) }));
}

function editFor(agent: Agent, isUndo: boolean): Edit {
  const path = agent.path(process.env);
  try {
    const before = read(path);
    const after = isUndo ? undone(agent, path, before) : agent.withHooks(before, ownProgram());
    return { path, before, after };
  } catch (error) {
    throw new Error(
      `${path}: ${messageOf(error)}; nothing was changed, so correct that and try again`,
      { cause: error },
    );
  }
}

/** Adds statusd's hooks to a coding agent's settings, or removes them. */
export async function setUpAgent(agent: Agent, flags: SetupFlags): Promise<number> {
  const path = agent.path(process.env);
  let edit: Edit = { path };
  const outcome = await propose(() => [(edit = editFor(agent, flags.undo ?? false))], flags);
  if (outcome === 'needless') {
    print(printable(`${path} ${flags.undo ? 'has no hooks of statusd' : 'is set up already'}.`));
  }
  if (outcome === 'made' && flags.undo) rmSync(recordPath(path), { force: true });
  else if (outcome === 'made') {
    remember(agent, edit);
    print(`${agent.title} now has hooks that mark its pane. ${agent.nextStep}`);
  }
  return outcome === 'refused' ? EXIT.none : EXIT.ok;
}
