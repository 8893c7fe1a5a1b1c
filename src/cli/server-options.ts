import { readOptions, type Option } from '../tmux/demand/options';
import { commandLine } from '../tmux/link/quote';
import { runTmux, type Server } from '../tmux/link/server';

const SEPARATOR = 'statusd-end-of-reply';

/** The server's formats and user options, read with no link. */
export async function readServerOptions(server: Server): Promise<Option[]> {
  const { options } = await readOptions(async (commands) => {
    const input = commands
      .map((command) => `${commandLine([command])}\ndisplay-message -p ${SEPARATOR}\n`)
      .join('');
    const { stdout } = await runTmux(server, [['source-file', '-']], { input });
    return stdout
      .split(`${SEPARATOR}\n`)
      .slice(0, -1)
      .map((reply) => reply.split('\n').filter(Boolean));
  });
  return options;
}
