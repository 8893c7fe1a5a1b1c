import { commandArguments, commandLine, type Command } from '../quote';
import { clientArguments, currentBinary, isAtLeast, type Server } from '../server';
import { HOLD_HOOK, removeHook, LINK_VARIABLES } from '../hooks';

/** In seconds. Short at first, so that the release is soon seen; about one second in all. */
const PAUSES = Array.from({ length: 22 }, (_, step) => (0.001 * 1.3 ** step).toFixed(4));

const RELEASE: Command = ['set-environment', '-gu', LINK_VARIABLES.hold];

/**
 * Hooks and notifications share one queue, so a hook that pauses holds every notification back.
 * Giving a pane the title that it has is the least intrusive way to run a hook.
 */
const HOLD: readonly Command[] = [
  ['set-environment', '-gh', LINK_VARIABLES.hold, '1'],
  [
    'set-hook',
    '-g',
    HOLD_HOOK,
    commandLine([
      removeHook(HOLD_HOOK),
      ...PAUSES.map((pause) => [
        'if-shell',
        '-F',
        `#{${LINK_VARIABLES.hold}}`,
        commandLine([['run-shell', '-d', pause]]),
      ]),
    ]),
  ],
  ['select-pane', '-T', '#{pane_title}'],
];

/** One shell starts both clients, as the shorter the hold, the less else can happen in it. */
const HOLD_THEN_CONNECT =
  'hold=$1 socket=$2; shift 2; "$1" -N -u -S "$socket" if-she -F "#{pane_id}" "$hold" </dev/null >/dev/null; exec "$@"';

/**
 * Before 3.7, a server crashes if it sends a notification, such as for a change of window, while a
 * control client is still connecting.
 */
export const needsHold = ({ version }: Server) => !isAtLeast(version, 3, 7);

/** The program and arguments that start a control client. */
export function controlClient(server: Server, commands: readonly Command[]): [string, string[]] {
  const args = (first: readonly Command[]) => [
    ...clientArguments(server),
    '-C',
    ...commandArguments(first),
  ];
  if (!needsHold(server)) return [currentBinary(server), args(commands)];
  const shell = ['-c', HOLD_THEN_CONNECT, 'sh', commandLine(HOLD), server.socket];
  return ['/bin/sh', [...shell, currentBinary(server), ...args([RELEASE, ...commands])]];
}
