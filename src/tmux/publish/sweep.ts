import { CLOSING_HOOK, HOLD_HOOK, MARKS, REMOVE_WAKE_HOOKS, removeHook } from '../link/marks';
import { closeOwnSession } from '../link/seated/own-session';
import { commandLine, type Command } from '../link/quote';
import { runTmux, type Server } from '../link/server';
import { clearCommands, decodeNames } from './slots';

const TIMEOUT_MS = 2000;

/** What an earlier or the present daemon has left in the server. */
export const LEFTOVERS_QUERY: readonly Command[] = [
  ['display-message', '-p', `#{pid} #{${MARKS.owner}} #{${MARKS.names}}`],
  ['list-panes', '-a', '-F', '#{pane_id}'],
];

const OWN_SESSIONS_QUERY = ['list-sessions', '-F', `#{?${MARKS.ownSession},#{session_id},}`];

export function parseLeftovers(lines: readonly string[]) {
  const [, serverPid, owner = '', names = ''] =
    lines.map((line) => /^(\d+) (\d*) (.*)$/.exec(line)).find(Boolean) ?? [];
  const panes = lines.filter((line) => /^%\d+$/.test(line));
  return { serverPid: Number(serverPid), owner, published: decodeNames(names), panes };
}

/**
 * Clears all that a daemon published, by the record in the server, so it needs no link and works
 * after a crash. With `daemon`, it does nothing if another daemon has taken over meanwhile.
 */
export async function sweep(server: Server, daemon?: number): Promise<void> {
  const query = [...LEFTOVERS_QUERY, OWN_SESSIONS_QUERY];
  const lines = (await runTmux(server, query, { timeout: TIMEOUT_MS })).stdout.split('\n');
  const { serverPid, owner, published, panes } = parseLeftovers(lines);
  if (serverPid !== server.pid || (owner && daemon && owner !== String(daemon))) return;
  const commands = [
    ...published.flatMap((one) => clearCommands(one, panes)),
    ...[MARKS.names, MARKS.owner, MARKS.hold, MARKS.seat].map((mark) => [
      'set-environment',
      '-gu',
      mark,
    ]),
    ...REMOVE_WAKE_HOOKS,
    ...[HOLD_HOOK, CLOSING_HOOK].map(removeHook),
    // Sourcing a config can clear the hook that closes the link's sessions.
    ...lines.filter((line) => /^\$\d+$/.test(line)).map((id) => closeOwnSession(id)),
  ];
  const input = commandLine([
    ['if-shell', '-F', `#{==:#{${MARKS.owner}},${owner}}`, commandLine(commands)],
  ]);
  await runTmux(server, [['source-file', '-']], { input: `${input}\n`, timeout: TIMEOUT_MS });
}
