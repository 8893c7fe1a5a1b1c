import { commandLine } from '../quote';
import { currentBinary, type Server } from '../server';
import { firstTurns, takeOver, type Loop } from './loops';

/*
 * The shell that runs the link's three tmux clients:
 *
 * - The command client runs the daemon's batches, and prints the replies on stdout.
 * - The event client prints a line on descriptor 3 whenever a hook signals.
 * - The exit client waits on a channel.
 *
 * A server that wants to exit waits for its clients, and does not end one that is reading a FIFO.
 * But it wakes every `wait-for`, so the exit client returns, and the shell kills its process group.
 * This works even while the daemon is stopped.
 *
 * A background command would get /dev/null as its input, which ends a control client at once.
 * Descriptor 4 hands the command client the daemon's pipe instead.
 */
const SCRIPT = `
tmux=$1 socket=$2 is_our_server=$3 command_fifo=$4 event_fifo=$5
control_flag=$6 command_loop=$7 event_loop=$8 wait_for_exit=$9
PATH=$PATH:/usr/bin:/bin mkfifo -m 600 "$command_fifo" "$event_fifo" || exit
[ -p "$command_fifo" ] || { echo "mkfifo made no FIFO" >&2; exit; }
exec 4<&0 </dev/null
"$tmux" -N -u -S "$socket" $control_flag if-she -F "$is_our_server" "$command_loop" <&4 3>&- 4<&- &
exec >/dev/null 4<&-
"$tmux" -N -u -S "$socket" if-she -F "$is_our_server" "$event_loop" >&3 3>&- &
exec 3>&-
"$tmux" -N -u -S "$socket" if-she -F "$is_our_server" "$wait_for_exit"
kill -9 0`;

/** The arguments for `/bin/sh`. Signalling `channel` ends the link. */
export function linkScriptArguments(
  server: Server,
  control: boolean,
  commands: Loop,
  events: Loop,
  channel: string,
): string[] {
  return [
    ...['-c', SCRIPT, 'statusd-link'],
    ...[currentBinary(server), server.socket, `#{==:#{pid},${server.pid}}`],
    ...[commands.fifo, events.fifo, control ? '-C' : ''],
    firstTurns(commands, takeOver(channel)),
    firstTurns(events),
    commandLine([['wait-for', channel]]),
  ];
}
