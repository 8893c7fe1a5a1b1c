import { messageOf } from '../../../streams/system/errors';
import { clamp } from '../../../streams/text/numbers';
import type { Inbox, Item } from '../../features/inbox/items';
import type { Server } from '../../tmux/link/server';
import { screenOf } from '../../tmux/link/screen-of';
import { openInBrowser } from '../browser';
import type { Address } from '../client/address';
import { ownPane } from '../client/pane';
import { serverAt } from '../client/spawn-daemon';
import { ask, follow } from '../client/with-daemon';
import { write } from '../output/print';
import { frameOf, type Frame, type Shown } from './frame';
import { inputsIn, type Input } from './keys';

/** The alternate screen, with no cursor and no wrapping, and with mouse reports. */
const ENTER = '\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?1000h\x1b[?1006h';
const LEAVE = '\x1b[?1006l\x1b[?1000l\x1b[?7h\x1b[?25h\x1b[?1049l';

/** The inbox on a terminal. */
class Browser {
  private shown: Shown = {};
  private frame: Frame = { lines: [], items: [] };
  /** Until the user moves, the selection stays on the most urgent item. */
  private hasMoved = false;
  private isPreviewing = false;
  private server?: Promise<Server | undefined>;

  constructor(
    private readonly address: Address,
    private readonly close: () => void,
  ) {}

  update(inbox: Inbox): void {
    const { items } = inbox;
    const { selected: old, inbox: before } = this.shown;
    const at = old && this.hasMoved ? (before?.items.indexOf(old) ?? 0) : 0;
    const same = this.hasMoved ? items.find(({ id }) => id === old?.id) : undefined;
    this.show({ inbox, selected: same ?? items[at] ?? items.at(-1) });
    if (this.shown.selected?.pane !== this.shown.preview?.pane) void this.preview();
  }

  /** Reads the screen of the selected pane. */
  async preview(): Promise<void> {
    const pane = this.shown.selected?.pane;
    if (!pane || this.isPreviewing) return;
    this.isPreviewing = true;
    const server = await (this.server ??= serverAt(this.address).catch(() => undefined));
    // In its own pane, the inbox would show itself.
    const lines = server && pane !== ownPane(this.address) ? await screenOf(server, pane) : [];
    this.isPreviewing = false;
    this.show({ preview: { pane, lines } });
    if (this.shown.selected?.pane !== pane) await this.preview();
  }

  /** Draws the lines that have changed, or all of them. */
  show(change: Shown = {}, isWhole = false): void {
    this.shown = { ...this.shown, ...change };
    const before = isWhole ? [] : this.frame.lines;
    const { columns, rows } = process.stdout;
    this.frame = frameOf(this.shown, { columns: columns || 80, rows: rows || 24 }, Date.now());
    write(
      this.frame.lines
        .map((line, i) => (line === before[i] ? '' : `\x1b[${i + 1}H\x1b[2K${line}`))
        .join(''),
    );
  }

  async handle(input: Exclude<Input, 'quit'>): Promise<void> {
    const items = this.shown.inbox?.items ?? [];
    const item = typeof input === 'object' ? this.frame.items[input.line] : this.shown.selected;
    if (!item) return;
    this.hasMoved = true;
    this.show({ selected: item, message: undefined });
    if (typeof input === 'object' || input === 'open') {
      return item.url ? this.openPage(item.url) : this.goTo(item);
    }
    if (input === 'pane') return this.goTo(item);
    if (input === 'clear') {
      if (item.id === item.pane) {
        await ask(this.address, { op: 'mark', state: 'clear', pane: item.pane });
      }
      return;
    }
    const at = items.indexOf(item);
    const next = { up: at - 1, down: at + 1, first: 0, last: Infinity }[input];
    this.show({ selected: items[clamp(next, 0, items.length - 1)] });
    void this.preview();
  }

  private async goTo({ pane }: Item): Promise<void> {
    if (!pane) return;
    const session = /,(\d+)$/.exec(process.env.TMUX ?? '')?.[1];
    await ask(this.address, {
      op: 'goto',
      pane,
      from_pane: ownPane(this.address),
      from_session: session && `$${session}`,
    });
    this.close();
  }

  private async openPage(url: string): Promise<void> {
    if (await openInBrowser(url)) this.close();
    // As over ssh. The address can still be copied.
    else this.show({ message: url }, true);
  }
}

/** Shows the inbox until the user closes it or chooses an item. */
export function browse(address: Address): Promise<void> {
  const { stdin, stdout } = process;
  stdin.setRawMode(true);
  write(ENTER);
  return new Promise<void>((close, fail) => {
    const browser = new Browser(address, close);
    let handled = Promise.resolve();
    stdin.setEncoding('utf8').on('data', (text: string) => {
      for (const input of inputsIn(text)) {
        // Not in turn, since a browser's opener may take long to return.
        if (input === 'quit') close();
        else {
          handled = handled
            .then(() => browser.handle(input))
            .catch((error: unknown) => browser.show({ message: messageOf(error) }));
        }
      }
    });
    stdin.on('end', close).on('error', fail);
    process.on('SIGTERM', close).on('SIGINT', close);
    stdout.on('resize', () => browser.show({}, true));
    setInterval(() => (browser.show(), void browser.preview()), 1000).unref();
    browser.show();
    follow(address, { op: 'inbox' }, (inbox) => browser.update(inbox)).then(
      () => fail(new Error('the daemon ended')),
      fail,
    );
  }).finally(() => {
    write(LEAVE);
    stdin.setRawMode(false);
  });
}
