import { isatty } from 'node:tty';
import { attempt } from '../../../streams/system/errors';
import { digText } from '../../../streams/text/json';
import type { AgentName } from '../../protocol/agent-event';
import { isCodexServer, type Ancestor } from './ancestors';
import { eventIn } from './hook-input';

const NAMES = ['claude', 'codex', 'gemini', 'opencode'] as const satisfies AgentName[];
const INPUT_MS = 2000;

export function agentNamed(word = ''): AgentName {
  const agent = NAMES.find((name) => name === word);
  if (agent) return agent;
  throw new Error(`expected \`mark hook AGENT\`, where AGENT is one of ${NAMES.join(', ')}`);
}

async function readInput(): Promise<unknown> {
  if (isatty(0)) return undefined;
  const chunks = await process.stdin
    .toArray({ signal: AbortSignal.timeout(INPUT_MS) })
    .catch(() => []);
  return attempt((): unknown => JSON.parse(Buffer.concat(chunks as Buffer[]).toString()));
}

/** The request for the hook that runs this process. `pane` is from `$TMUX_PANE`. */
export async function readEvent(
  [name, hook]: readonly string[],
  pane: string | undefined,
  above: readonly Ancestor[],
) {
  const agent = agentNamed(name);
  const input = await readInput();
  const event = eventIn(agent, input, hook);
  if (!event) return undefined;
  const [caller] = above;
  const isShared = above.some(isCodexServer) || (agent === 'codex' && !caller?.hasTerminal);
  const place = isShared
    ? { session: digText(input, 'session_id'), directory: digText(input, 'cwd') }
    : { pane, pid: caller?.pid };
  return { op: 'agent' as const, ...event, ...place };
}

/** The hooks that an earlier `setup` wrote, and the events that they were for. */
const OLD_HOOK = /^\w+ (claude|gemini)(?: has a question)?$/;
const OLD_EVENTS: Record<string, string[]> = {
  working: ['prompt', 'work'],
  waiting: ['ask'],
  done: ['done', 'fail'],
  failed: ['fail'],
};

/** Such a hook gets the same input as today's, so `mark done gemini` can tell an error too. */
export async function readOldEvent(
  words: readonly string[],
  pane: string,
  above: readonly Ancestor[],
) {
  const agent = OLD_HOOK.exec(words.join(' '))?.[1];
  // Both agents set this for their hooks.
  if (!agent || !process.env.CLAUDE_PROJECT_DIR) return undefined;
  const request = await readEvent([agent], pane, above);
  return request && OLD_EVENTS[words[0] ?? '']?.includes(request.event) ? request : undefined;
}
