import { Markup } from '../../../streams/text/markup';
import { shorten } from '../../../streams/text/printable';
import type { Connection } from '../link/seated/control-client';
import type { Client } from '../link/seated/occupancy';
import type { Command } from '../link/quote';

const SHOWN_MS = 6000;

function messageCommand(version: string, person: Client, text: string): Command {
  const format = Markup.text(shorten(`statusd: ${text}`, 500)).source.replaceAll('%', '%%');
  if (version.startsWith('3.2')) {
    // There `display-message` cannot name a client. A numeric prompt passes other keys on.
    const prompt = format.replaceAll(',', ';');
    return ['command-prompt', '-N', '-t', person.name, '-p', prompt, 'if-shell -F 0 ""'];
  }
  return ['display-message', '-d', `${SHOWN_MS}`, '-c', person.name, format];
}

/** Shows text in the status lines of these people. One of them may have left, which is no error. */
export function showMessage(connection: Connection, people: readonly Client[], text: string): void {
  for (const person of people.filter(({ control }) => !control)) {
    connection
      .send([messageCommand(connection.server.version, person, text)])
      .catch(() => undefined);
  }
}
