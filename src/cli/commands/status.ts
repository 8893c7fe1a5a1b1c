import { isatty } from 'node:tty';
import type { Status } from '../../protocol/replies';
import { addressOf } from '../client/address';
import { ask } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { EXIT, print, toJson } from '../output/print';
import { describeAge, table } from '../output/table';

const KINDS = {
  plain: 'plain, with no session',
  control: 'control mode, with no session',
  seat: 'control mode, with a seat',
  polling: 'polling, with one tmux process per update',
};

export function describeLink({
  state,
  kind = 'seat',
  seat,
  session = '',
  error,
}: Status['link']): string {
  if (state === 'none') return 'no tmux server';
  if (state === 'waiting') return 'waiting for the server to have a session';
  if (state === 'parked') return `${KINDS[kind]}; parked until someone attaches`;
  if (state !== 'attached') return error ? `${state}: ${error}` : state;
  if (!seat) return KINDS[kind];
  return `control mode, attached ${seat === 'own' ? 'to its own session' : 'as a guest to'} ${session}`;
}

export function describeFailures({ failures = [] }: Status): string[] {
  return failures.map(
    ({ feature, message, age_ms }) => `${feature}: ${message} (${describeAge(age_ms)} ago)`,
  );
}

function describe(status: Status): string[] {
  const { pid, version, uptime_secs, tmux, link, published, config, warnings, log } = status;
  const overview = [
    ['daemon', `pid ${pid}, version ${version}, up ${describeAge(uptime_secs * 1000)}`],
    ['tmux', tmux ? `${tmux.version} on ${tmux.socket}` : 'none'],
    ['link', describeLink(link)],
    ['publishing', published.join(' ') || 'nothing'],
    ['config', config.path],
    ['log', log],
    ...[...config.problems, ...warnings].map((text) => ['problem', text]),
    ...describeFailures(status).map((text) => ['failing', text]),
  ];
  const providers = status.providers
    .filter(({ running, errors, last_error }) => running > 0 || errors.length > 0 || last_error)
    .map(({ name, scope, running, errors, last_error }) => {
      const places = new Set(
        status.computing.filter(({ key }) => key === name).flatMap(({ path }) => path ?? []),
      );
      const where =
        places.size > 1
          ? `in ${places.size} ${scope === 'pane' ? 'panes' : 'directories'}`
          : [...places].map((path) => `in ${path}`).join();
      const past = last_error && `${last_error.message} (${describeAge(last_error.age_ms)} ago)`;
      return [
        name,
        running > 0 ? `running ${where}` : 'resting',
        errors.join('; ') || (past ?? ''),
      ];
    });
  return [
    ...table(overview),
    ...(providers.length > 0 ? ['', ...table(providers, ['PROVIDER', 'STATE', 'LAST ERROR'])] : []),
  ];
}

export const status: CommandSpec<{ json?: boolean }> = {
  name: 'status',
  aliases: ['s'],
  summary: "Show the daemon's state, its connection to tmux, and each provider's last error.",
  details:
    'Prints a table on a terminal, and JSON when piped. Starts the daemon if it is not running; use doctor to check without starting it.',
  options: [jsonOption],
  example: 'statusd status --json',
  async run(_, flags) {
    const reply = await ask(addressOf(flags), { op: 'status' });
    print(...(flags.json || !isatty(1) ? [toJson(reply, 2)] : describe(reply)));
    return EXIT.ok;
  },
};
