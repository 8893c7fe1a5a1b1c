import { MARK_ACTIONS, stateNamed, statesIn } from '../../../streams/runtime/marks';
import { parseDuration } from '../../../streams/text/duration';
import { ancestors, isCodexServer } from '../agents/ancestors';
import { agentNamed, readEvent, readOldEvent } from '../agents/read-event';
import { EXIT } from '../output/print';
import { addressOf, type Address, type GlobalFlags } from './address';
import type { Request } from './connection';
import { ownPane, paneNamed, pidNamed } from './pane';
import { ask, askIfRunning } from './with-daemon';

export interface MarkFlags {
  pane?: string;
  pid?: string;
  /** In milliseconds. */
  idle?: number;
}

/** The words and flags of a mark as an agent's hook sends it. Undefined for anything else, which the full parser then takes. */
export function parsePlainMark(args: readonly string[]) {
  const words: string[] = [];
  const flags: MarkFlags = {};
  for (let i = 0; i < args.length; i++) {
    const word = args[i] ?? '';
    if (!word.startsWith('-')) {
      words.push(word);
      continue;
    }
    const value = args[++i] ?? '';
    const ms = parseDuration(value);
    if (word === '--idle' && ms !== undefined) flags.idle = ms;
    else if (word === '--pid' && /^\d+$/.test(value)) flags.pid = value;
    else return undefined;
  }
  return words.length > 0 && words[0] !== 'list' ? { words, flags } : undefined;
}

async function send(address: Address, request: Request<'mark' | 'agent'>): Promise<number> {
  if (await askIfRunning(address.socket, request)) return EXIT.ok;
  // A program may have kept the variables of a server that has ended.
  if (await (await import('./spawn-daemon')).serverAt(address)) await ask(address, request);
  return EXIT.ok;
}

export async function sendMark(
  [state = '', ...words]: string[],
  flags: MarkFlags & GlobalFlags,
): Promise<number> {
  if (state === 'clear') statesIn(words.join(' '));
  else if (state === 'hook') agentNamed(words[0]);
  else if (state !== 'next') stateNamed(state, MARK_ACTIONS);
  if (flags.idle !== undefined && state !== 'working' && state !== 'waiting') {
    throw new Error(`--idle is for working and waiting, not for ${state}`);
  }
  if (flags.idle === 0) throw new Error('--idle: expected a duration above 0, such as 15s');
  const isAddressed = process.env.TMUX || flags.L || flags.S || flags.socket || flags.pane;
  if (!isAddressed) return EXIT.ok;
  const address = addressOf(flags);
  const pane = flags.pane === undefined ? ownPane(address) : paneNamed(flags.pane);
  const above = flags.pane === undefined && state !== 'next' ? await ancestors() : [];
  if (state === 'hook') {
    const event = await readEvent(words, pane, above);
    if (event) return send(address, event);
    throw new Error('expected the JSON of a hook on standard input; see `statusd setup --agent`');
  }
  if ((!pane && state !== 'next') || above.some(isCodexServer)) return EXIT.ok;
  const event = pane && (await readOldEvent([state, ...words], pane, above));
  if (event) return send(address, event);
  return send(address, {
    op: 'mark',
    state,
    text: words.join(' '),
    pane,
    pid: pidNamed(flags.pid),
    idle_ms: flags.idle,
  });
}
