import { existsSync } from 'node:fs';
import { isRunning } from '../../../streams/system/is-running';
import { rowFormat, rowsOf } from './connection';
import { LINK_VARIABLES } from './hooks';
import { SERVER_VARIABLES } from './variables';
import { runTmux, type Server } from './server';

const NOBODY_ATTACHED = '#{==:#{S:#{?session_attached,1,}},}';

/** tmux's own test: when this holds, only its remaining clients keep the server alive. */
const WANTS_TO_EXIT = `#{&&:#{exit-empty},#{?exit-unattached,${NOBODY_ATTACHED},#{==:#{S:1},}}}`;

export interface ServerState {
  owner: string;
  /** Also true while the config is loading, before the first session exists. */
  wantsToExit: boolean;
  /** `kill-server` has begun. */
  isEnding: boolean;
}

/** Undefined once the server has ended, even if another has its socket. Fails if it is out of reach. */
export async function readServerState(server: Server): Promise<ServerState | undefined> {
  const { stdout, error = '' } = existsSync(server.socket)
    ? await runTmux(server, [
        [
          'display-message',
          '-p',
          rowFormat('server', 'pid', SERVER_VARIABLES.owner, WANTS_TO_EXIT, LINK_VARIABLES.ending),
        ],
      ])
    : {
        stdout: '',
        error: `${server.socket} was deleted; run \`kill -USR1 ${server.pid}\` to make tmux recreate it`,
      };
  const [[pid, owner = '', wantsToExit, ending] = []] = rowsOf('server', stdout.split('\n'));
  if (pid) {
    return Number(pid) === server.pid
      ? {
          owner,
          wantsToExit: wantsToExit === '1',
          isEnding: ending === '1',
        }
      : undefined;
  }
  if (error.includes('no server running') || !isRunning(server.pid)) return undefined;
  throw new Error(error);
}
