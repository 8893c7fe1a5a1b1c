import { map, switchMap } from 'rxjs';
import { distinctJson } from '../../../../streams/operators/distinct-json';
import {
  ConnectionClosed,
  POLL_MS,
  rowFormat,
  rowsOf,
  type Connection,
} from '../../../tmux/link/connection';
import type { Command } from '../../../tmux/link/quote';
import { HandBack } from '../job';
import { polled, pollMsOf, type Input } from './input';

const SESSIONS = ['list-sessions', '-F', rowFormat('used', 'session_activity', 'session_id')];

const WINDOWS = [
  'list-windows',
  '-a',
  '-F',
  '#{?session_attached,#{window_active}#{pane_id}#{window_name},}',
];

const hasFlag = (args: Command, letters: string) =>
  args.some((arg) => new RegExp(`^-[a-zA-Z]*[${letters}]`).test(arg));

async function answerTo({ send }: Connection, [name = '', ...args]: Command): Promise<string> {
  const quiet = name === 'show-options' ? ['-q'] : [];
  const [lines = []] = await send([[name, ...quiet, ...args]]).catch((error: unknown) => {
    if (error instanceof ConnectionClosed) throw error;
    return [];
  });
  return lines.join('\n');
}

/**
 * A job's command is about the session that was used last, while the link's own commands keep the
 * target that it began with. tmux tells that time only in seconds, so there may be several answers.
 */
async function answersTo(connection: Connection, command: Command): Promise<string[]> {
  const [name = '', ...args] = command;
  if (connection.defaultSession !== undefined && !hasFlag(args, 'g') && command !== WINDOWS) {
    throw new HandBack('with a `seat`, tmux would answer its question for another session');
  }
  if (name === 'list-sessions' || hasFlag(args, 'agt')) {
    return [await answerTo(connection, command)];
  }
  const sessions = rowsOf('used', (await connection.send([SESSIONS])).flat());
  const latest = Math.max(...sessions.map(([at]) => Number(at)));
  const answers = sessions.flatMap(([at, id = '']) =>
    Number(at) === latest ? answerTo(connection, [name, '-t', `${id}:`, ...args]) : [],
  );
  return [...new Set(await Promise.all(answers))];
}

export const tmuxInput = (command: Command): Input => ({
  id: JSON.stringify(command),
  about: command[0] === 'show-environment' ? 'the environment changes' : "tmux's answer changes",
  follow(_, tools) {
    const { screen, intervalMs } = tools;
    const panes$ = screen.clients$.pipe(
      map((clients) => clients.map(({ pane }) => pane).sort()),
      distinctJson(),
    );
    const answers$ = polled(
      tools,
      () => answersTo(screen.connection, command),
      Math.min(POLL_MS, pollMsOf(tools)),
    );
    // tmux reruns its jobs after a switch of pane; and for any such change if it has no `status-interval`.
    return panes$.pipe(
      switchMap((panes) =>
        answers$.pipe(map(({ value }) => ({ value, urgent: [panes, intervalMs || value] }))),
      ),
      distinctJson(({ value }) => value),
    );
  },
  async print({ screen }) {
    const [answer = '', ...others] = await answersTo(screen.connection, command);
    return others.length === 0 ? Buffer.from(answer) : undefined;
  },
});

/** With no `status-interval`, these changes are what usually makes tmux run its jobs. */
export const REDRAWS = tmuxInput(WINDOWS);
