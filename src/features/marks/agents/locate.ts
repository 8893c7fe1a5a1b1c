import { basename } from 'node:path';
import type { AgentEvent } from '../../../protocol/agent-event';
import { isBusy, type TitleMatch } from '../titles';
import type { Session } from './session';

/** As much of a prompt as is sure to be on the screen. */
const PROMPT_START = 30;

/** A pane that runs the agent. */
export interface Candidate {
  id: string;
  path: string;
  title: string;
  match: TitleMatch;
  session?: Session;
}

export const isInDirectory = ({ path, title }: Candidate, { directory = '' }: AgentEvent) =>
  path === directory || title.split(' | ').at(-1) === basename(directory);

const withoutSpaces = (text: string) => text.replace(/\s/g, '');

/** Codex repeats a prompt on its screen, after a `›`. */
function showsPrompt(screen: readonly string[], prompt = ''): boolean {
  const start = withoutSpaces(prompt).slice(0, PROMPT_START);
  return start !== '' && withoutSpaces(screen.join('')).includes(`›${start}`);
}

/**
 * The pane in which a prompt was given, for a hook that runs in a server that several panes share.
 * That pane is at work, not on a turn of another session, and shows the prompt. If that leaves
 * more than one, there is no answer.
 */
export async function paneOfPrompt(
  event: AgentEvent,
  candidates: readonly Candidate[],
  screenOf: (pane: string) => Promise<string[]>,
): Promise<Candidate | undefined> {
  const free = candidates.filter(
    ({ match, session }) => isBusy(match) && (!session?.isWorking || session.id === event.session),
  );
  const known = free.find(({ session }) => session?.id === event.session);
  if (known && free.length === 1) return known;
  const screens = await Promise.all(free.map(({ id }) => screenOf(id)));
  const showing = free.filter((_, i) => showsPrompt(screens[i] ?? [], event.text));
  if (known && showing.includes(known)) return known;
  return showing.length === 1 ? showing[0] : undefined;
}
