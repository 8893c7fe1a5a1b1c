import { SERVER_VARIABLES } from '../variables';
import { closeOwnSession, CLOSING_HOOK } from '../hooks';
import type { Occupancy } from './occupancy';
import { commandLine, type Command } from '../quote';
import { LINK_FLAGS } from './seat';

const NAME = 'statusd';
const IS_OWN = `#{${SERVER_VARIABLES.ownSession}}`;

export const closeIfEmpty = (id: string) =>
  closeOwnSession(id, `#{&&:${IS_OWN},#{==:#{session_attached},0}}`);

/**
 * Makes the link's own session and moves there. A hook closes it when the link goes, however it
 * goes. `destroy-unattached` would too, but before 3.7 it can crash a server as the client leaves.
 */
export function takeOwnSession({ sessions }: Occupancy): Command[] {
  let name = NAME;
  for (let n = 2; sessions.some((session) => session.name === name); n++) name = `${NAME}-${n}`;
  const options = {
    [SERVER_VARIABLES.ownSession]: '1',
    'destroy-unattached': 'off',
    'detach-on-destroy': 'on',
    status: 'off',
  };
  // The id still finds the session after a rename. tmux fills it in, and must leave the rest.
  const closing = commandLine([closeIfEmpty('ID')])
    .replaceAll('#', '##')
    .replaceAll('ID', '#{session_id}');
  return [
    ['new-session', '-E', ...LINK_FLAGS, '-s', name, '-n', NAME, '-c', '/', 'cat', '-'],
    ...Object.entries(options).map((option) => ['set-option', '-t', `=${name}:`, ...option]),
    ['set-option', '-gF', '-t', `=${name}:`, CLOSING_HOOK, closing],
  ];
}
