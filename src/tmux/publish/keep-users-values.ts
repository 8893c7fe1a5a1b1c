import { usersValuesQuery } from '../demand/ownership';
import type { Send } from '../link/connection';
import type { Command } from '../link/quote';
import { SERVER_VARIABLES, type Published } from '../link/variables';

/**
 * Sends commands that write the global value of these names. tmux cannot make such a write
 * conditional, so a value that the user has just set is read in the same line and put back.
 */
export async function sendKeepingUsersValues(
  send: Send,
  commands: readonly Command[],
  written: readonly Published[],
  isNew: (name: string) => boolean,
): Promise<void> {
  const query = usersValuesQuery(written, isNew);
  const replies = await send([...query.commands, ...commands]);
  const users = query.commands.length > 0 ? [...query.parse(replies.slice(0, 1))] : [];
  if (users.length === 0) return;
  await send([
    ...users.map(([name, value]) => ['set-option', '-g', name, value]),
    ['set-environment', '-gh', SERVER_VARIABLES.taken, `${Date.now()}`],
  ]);
}
