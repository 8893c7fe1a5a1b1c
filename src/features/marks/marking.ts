import { basename } from 'node:path';
import { createMarks, urgencyOf, type Mark, type Marks } from './store';
import type { Runtime } from '../../../streams/runtime/runtime';
import { humanDuration } from '../../../streams/text/numbers';
import { dig, digNumber } from '../../../streams/text/json';
import { rowFormat, rowsOf, type Connection, type Send } from '../../tmux/link/connection';
import { ifAnySession, onOneLine } from '../../tmux/link/quote';
import { showMessage } from '../../tmux/publish/messages';
import { isLookingAt, readPeople } from '../../tmux/link/clients';
import type { Finished } from '../shell/reports';

/** A way to the server, whether or not anyone is attached. */
export type Tmux = Pick<Connection, 'send' | 'server'>;

const PANE = rowFormat('pane', 'pane_id', 'window_id', onOneLine('session_name'), 'window_index');

async function listPanes(send: Send, only?: string) {
  const filter = only ? ['-f', `#{==:#{pane_id},${only}}`] : [];
  const lines = (await send([ifAnySession(['list-panes', '-a', ...filter, '-F', PANE])])).flat();
  return rowsOf('pane', lines).map(([id = '', window = '', ...name]) => ({
    id,
    window,
    name: name.join(':'),
  }));
}

export async function findPane(send: Send, id: string) {
  const [pane] = await listPanes(send, id);
  if (!pane) throw new Error(`there is no pane ${id}; \`tmux list-panes -a\` lists them`);
  return pane;
}

function durationOf(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds}s`;
  return (
    humanDuration(seconds) + (seconds < 3600 ? ` ${String(seconds % 60).padStart(2, '0')}s` : '')
  );
}

/** What is done to marks, at a request or at a shell's word. */
export class Marking {
  private readonly marks: Marks;

  constructor(private readonly runtime: Runtime) {
    this.marks = runtime.keep(createMarks);
  }

  clear(id: string): void {
    this.marks.drop((pane) => pane === id);
  }

  async set(tmux: Tmux, id: string, mark: Omit<Mark, 'at'>, unlessSeen = false): Promise<void> {
    const at = this.runtime.system.clock.now();
    const [pane, people] = await Promise.all([findPane(tmux.send, id), readPeople(tmux.send)]);
    const isSeen = people.some((person) => isLookingAt(person, pane));
    if (isSeen && unlessSeen) return;
    this.marks.set(id, { ...mark, at });
    if (isSeen || mark.state === 'working' || dig(this.config(), 'notify') !== true) return;
    showMessage(tmux, people, `${pane.name} ${mark.state}${mark.text && `: ${mark.text}`}`);
  }

  /** Marks the pane of a long command, unless the command has left a result of its own. */
  async afterCommand(tmux: Tmux, { pane, status, ms, name }: Finished): Promise<void> {
    const own = this.marks.all().get(pane);
    const isSaid = own && own.state !== 'working' && own.at > this.runtime.system.clock.now() - ms;
    if (isSaid || ms <= (digNumber(this.config(), 'longerThan') || Infinity)) return;
    const text = `${basename(name)} ${durationOf(ms)}`.trim();
    await this.set(tmux, pane, { state: status === 0 ? 'done' : 'failed', text }, true);
  }

  /** Takes the person who asks to the most urgent other pane; among equals, to each in turn. */
  async goToNext(tmux: Tmux, from: string | undefined): Promise<string | null> {
    const [panes, people] = await Promise.all([listPanes(tmux.send), readPeople(tmux.send)]);
    const person = people.find(({ pane }) => pane === from) ?? people[0];
    if (!person) throw new Error('nobody is attached, so there is no one to take to a pane');
    const open = [...this.marks.all()].filter(([id]) => panes.some((pane) => pane.id === id));
    const byAge = open.sort(([, a], [, b]) => a.at - b.at);
    const here = byAge.findIndex(([id]) => id === person.pane);
    const inTurn = [...byAge.slice(here + 1), ...byAge.slice(0, Math.max(0, here))];
    const [[next] = []] = inTurn.sort(([, a], [, b]) => urgencyOf(b) - urgencyOf(a));
    if (next) await tmux.send([['switch-client', '-c', person.name, '-t', next]]);
    else showMessage(tmux, [person], here < 0 ? 'no pane is marked' : 'no other pane is marked');
    return next ?? null;
  }

  private config() {
    return this.runtime.catalog.builtIn('mark')?.config;
  }
}
