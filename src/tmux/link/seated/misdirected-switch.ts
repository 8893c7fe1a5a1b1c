import { SERVER_VARIABLES } from '../variables';
import { commandLine, type Command } from '../quote';
import { LINK_VARIABLES } from '../hooks';
import { SWITCH_HOOK } from './hooks';

/** Goes before each move of the link's own making, so that the hook below lets it pass. */
export const expectLinkIn = (session: string): Command => [
  'set-environment',
  '-gh',
  LINK_VARIABLES.seat,
  session,
];

const lists = (client: string, clients: string) => `#{m/r:${client}([^0-9]|$),${clients}}`;
const both = (a: string, b: string) => `#{&&:${a},${b}}`;

/**
 * Until the user presses a key, a link that attached later is tmux's default client, and gets the
 * `switch-client` that a start-up script meant for them. This passes it on. It has to be a hook:
 * tmux-resurrect kills the old session with its very next command, which would detach the user.
 */
export function passOnSwitches(link: string, session: string, client: string): Command[] {
  const there = ['-t', `${link}:`];
  const when = (condition: string, commands: Command[]) => [
    'if-shell',
    '-F',
    ...there,
    condition,
    commandLine(commands),
  ];
  const expected = `#{${LINK_VARIABLES.seat}}`;
  const linkMoved = both(
    lists(link, '#{session_attached_list}'),
    `#{!=:#{session_id},${expected}}`,
  );
  // tmux also moves the link when its session closes, which must not be passed on.
  const wasSent = both(
    `#{m:*${expected}.*,#{S:#{session_id}.}}`,
    `#{!=:#{${SERVER_VARIABLES.ownSession}},1}`,
  );
  const hook = when(linkMoved, [
    when(both(wasSent, lists(client, '#{S:#{session_attached_list}}')), [
      ['switch-client', '-c', client, ...there],
    ]),
    ['set-environment', '-ghF', ...there, LINK_VARIABLES.seat, '#{session_id}'],
  ]);
  return [expectLinkIn(session), ['set-hook', '-g', SWITCH_HOOK, commandLine([hook])]];
}
