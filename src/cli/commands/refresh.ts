import { Option } from 'commander';
import { allDaemonSockets } from '../../protocol/address';
import { addressOf, directoryOf, looksLikePath } from '../client/address';
import { ask, askIfRunning } from '../client/with-daemon';
import { pathOption, type CommandSpec } from '../command';
import { EXIT } from '../output/print';

/** One daemon that is stopped must not delay a git hook for long. */
const TIMEOUT_MS = 2000;

export const refresh: CommandSpec<{ path?: string; start: boolean }> = {
  name: 'refresh',
  aliases: ['r', 'poke'],
  arguments: '[key] [path]',
  completes: 'keys',
  summary: 'Update a provider now (default: git, ci and pr).',
  details:
    'Without -L or -S, refreshes all of your running daemons. The next get returns the new value.',
  options: [pathOption, new Option('--no-start', 'do nothing if no daemon is running')],
  example: 'statusd refresh ci',
  async run(args, flags) {
    const [key, path] =
      args.length === 1 && looksLikePath(args[0] ?? '') ? [undefined, ...args] : args;
    const request = { op: 'refresh' as const, key, path: directoryOf(path ?? flags.path) };
    const address = addressOf(flags);
    const named = flags.L ?? flags.S ?? flags.socket;
    const sockets = new Set([address.socket, ...(named ? [] : allDaemonSockets(process.env))]);
    const outcomes = await Promise.allSettled(
      [...sockets].map((socket) => askIfRunning(socket, request, TIMEOUT_MS)),
    );
    // A stored key is known to one daemon only, so one that took the request is enough.
    if (outcomes.some((outcome) => outcome.status === 'fulfilled' && outcome.value)) return EXIT.ok;
    const refusal = outcomes.find((outcome) => outcome.status === 'rejected');
    if (refusal) throw refusal.reason;
    if (flags.start) await ask(address, request);
    return EXIT.ok;
  },
};
