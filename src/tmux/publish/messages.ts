import { Markup } from '../../../streams/text/markup';
import { printable, shorten } from '../../../streams/text/printable';
import { shellQuote } from '../../../streams/text/shell-quote';
import type { Client, Tmux } from '../link/connection';
import { commandLine, type Command } from '../link/quote';

const SHOWN_MS = 6000;
const DO_NOTHING = commandLine([['if-shell', '-F', '0', '']]);

function messageCommand(version: string, client: Client, text: string): Command {
  const markup = Markup.text(shorten(`statusd: ${text}`, 500));
  // tmux expands a message as a format, and then draws its styles. A prompt is only expanded.
  const format = markup.expandable({ doublesPercent: true }).source;
  const display = ['display-message', '-d', `${SHOWN_MS}`];
  if (version.startsWith('3.2')) {
    // In 3.2, `display-message` reaches the default client alone. A numeric prompt passes other keys on.
    const prompt = markup.source.replaceAll('%', '%%').replaceAll(',', ';');
    return [
      'if-shell',
      '-F',
      `#{==:#{client_name},${client.name.replace(/[#,}]/g, '#$&')}}`,
      commandLine([[...display, format]]),
      commandLine([['command-prompt', '-N', '-t', client.name, '-p', prompt, DO_NOTHING]]),
    ];
  }
  return [...display, '-c', client.name, format];
}

/** Shows text in these clients' status lines. One may have detached, which is no error. */
export function showMessage(connection: Tmux, clients: readonly Client[], text: string): void {
  for (const client of clients.filter(({ control }) => !control)) {
    connection
      .send([messageCommand(connection.server.version, client, text)])
      .catch(() => undefined);
  }
}

/** Shows lines over a client's pane until `q` is pressed, as tmux shows the errors in its config. */
export function showLines({ send }: Tmux, { pane }: Client, lines: readonly string[]): void {
  const words = lines.map((line) => shellQuote(shorten(printable(line), 500)));
  const script = `printf '%s\\n' ${words.join(' ')}`.replaceAll('#', '##');
  send([['run-shell', '-b', '-t', pane, script]]).catch(() => undefined);
}
