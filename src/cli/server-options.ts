import { readOptions, type Option } from '../tmux/demand/options';
import { sendOnce } from '../tmux/link/send-once';
import type { Server } from '../tmux/link/server';

/** The server's formats and user options, read with no link. */
export function readServerOptions(server: Server): Promise<Option[]> {
  return readOptions(sendOnce(server));
}
