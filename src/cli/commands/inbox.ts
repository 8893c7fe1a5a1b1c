import { isatty } from 'node:tty';
import type { Inbox } from '../../features/inbox/items';
import { addressOf, type Address } from '../client/address';
import { follow } from '../client/with-daemon';
import { jsonOption, type CommandSpec } from '../command';
import { browse } from '../inbox/browse';
import { cellsOf, HEADER } from '../inbox/rows';
import { EXIT, print, printError, toJson } from '../output/print';
import { table } from '../output/table';

const FORGE_WAIT_MS = 10_000;

/** The inbox once the forges have answered, or as far as it is known after a while. */
function settledInbox(address: Address): Promise<Inbox> {
  return new Promise((resolve, reject) => {
    let latest: Inbox | undefined;
    setTimeout(
      () => (latest ? resolve(latest) : reject(new Error('the daemon gave no answer'))),
      FORGE_WAIT_MS,
    ).unref();
    follow(address, { op: 'inbox' }, (inbox) => {
      latest = inbox;
      if (!inbox.loading) resolve(inbox);
    }).then(() => reject(new Error('the daemon ended')), reject);
  });
}

export const inbox: CommandSpec<{ json?: boolean }> = {
  name: 'inbox',
  summary: 'List all that needs you, in every session.',
  details:
    'Marked panes, failed checks, requested changes and reviews, the most urgent first; then coding agents that are working or idle. On a terminal the list is live and previews the selected pane, and Enter goes to the pane or opens the page. In a pipe it prints a table.',
  options: [jsonOption],
  example: 'tmux display-popup -E -w 80% statusd inbox',
  async run(_, flags) {
    const address = addressOf(flags);
    if (!flags.json && isatty(0) && isatty(1) && process.env.TERM !== 'dumb') {
      await browse(address);
      return EXIT.ok;
    }
    const { items, problems, loading } = await settledInbox(address);
    const rows = items.map((item) => [...cellsOf(item, Date.now()), item.url ?? item.pane ?? '']);
    if (flags.json) print(toJson(items, 2));
    else if (rows.length > 0) print(...table(rows, [...HEADER, 'TARGET']));
    problems.forEach(printError);
    if (loading) {
      printError(
        `a forge gave no answer in ${FORGE_WAIT_MS / 1000} s, so the list may be incomplete`,
      );
    }
    return EXIT.ok;
  },
};
