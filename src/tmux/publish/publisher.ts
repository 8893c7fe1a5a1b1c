import type { Clock } from '../../../streams/system/clock';
import type { Change, Timing } from './changes';
import { FlushTimer } from './flush-timer';
import { encodeNames, SERVER_VARIABLES, type Published } from '../link/variables';
import type { Leftover } from './leftovers';
import type { TableChange } from './table-changes';
import type { Command } from '../link/quote';
import { isPeriodic, restartTimer, wouldRerunJobs } from './pace';
import { redrawCommands, type RedrawContext } from './redraw';
import { Retries, type Update } from './retries';
import { clearCommands, GLOBAL, isVariable, setCommands } from './slots';

export interface Write extends Published, Timing {
  pane: string;
  text: string;
}

export interface PublisherOptions {
  clock: Clock;
  /** `globals` are the names whose global value the commands write. */
  send: (commands: readonly Command[], globals?: readonly Published[]) => Promise<unknown>;
  onWrite: (write: Write) => void;
  onError: (error: unknown) => void;
}

interface Owned extends Published {
  /** What tmux holds, by pane or by a table's key. Undefined where that is not known. */
  written: Map<string, string | undefined>;
  /** For the kind `expanded`: after the id changes, the same text may expand to another value. */
  id?: string;
}

const keyOf = ({ kind, name }: Published) => `${kind}:${name}`;
const isRemoval = ({ kind, text }: Write) => kind === 'table' && !text;

const slotOf = (name: string, pane: string) => `${name} ${pane}`;

/**
 * Sends changed values, one line for each flush. Only one line is under way at a time, so with a
 * stalled server the queue holds just the latest text for each name and pane.
 */
export class Publisher {
  context: RedrawContext = { clients: [], hasJobs: false };
  private readonly owned = new Map<string, Owned>();
  private readonly pending = new Map<string, Write>();
  private readonly pendingTables = new Map<string, TableChange>();
  /** Slots that were loading when they became pending, so that no change has to search all. */
  private readonly loadingSlots = new Set<string>();
  private readonly timer: FlushTimer;
  private readonly retries: Retries;
  private housekeeping: Update[] = [];
  private recorded = '';
  private sending = false;
  private overdue = false;
  /** The periodic options that were held back may be written now; see pace.ts. */
  private isReleased = false;

  /** `inherited` is what an earlier link left. */
  constructor(
    private readonly options: PublisherOptions,
    inherited: readonly Leftover[] = [],
  ) {
    this.timer = new FlushTimer(options.clock, () => this.flush());
    this.retries = new Retries(options.clock.scheduler, ({ commands, onSent }) =>
      options.send(commands).then(onSent),
    );
    for (const { kind, name, slots } of inherited) {
      this.owned.set(keyOf({ kind, name }), {
        kind,
        name,
        written: new Map(slots.map((slot) => [slot, undefined])),
      });
    }
  }

  /** Makes these the published names, and clears any other, except for a value that the user has set. */
  own(targets: readonly (Published & { id: string })[], usersNames: readonly string[] = []): void {
    const wanted = new Set(targets.map(keyOf));
    for (const [key, one] of this.owned) {
      if (wanted.has(key)) continue;
      this.owned.delete(key);
      const commands = clearCommands(one, one.written.keys(), usersNames.includes(one.name));
      this.housekeeping.push({ key, commands, isCurrent: () => !this.owned.has(key) });
    }
    for (const [slot, write] of this.pending) {
      if (!wanted.has(keyOf(write))) this.pending.delete(slot);
    }
    for (const { kind, name, id } of targets) {
      const key = keyOf({ kind, name });
      const known = this.owned.get(key);
      // An option, even an empty one, would hide the variable.
      if (!known && kind === 'variable') {
        const commands = [['set-option', '-gqu', name]];
        this.housekeeping.push({ key, commands, isCurrent: () => this.owned.has(key) });
      }
      const written =
        known && (kind !== 'expanded' || known.id === id)
          ? known.written
          : new Map<string, string>();
      this.owned.set(key, { kind, name, id, written });
    }
    const names = encodeNames(this.owned.values());
    if (names !== this.recorded) {
      const commands = [['set-environment', '-gh', SERVER_VARIABLES.names, names]];
      this.housekeeping.push({ key: 'names', commands, isCurrent: () => this.recorded === names });
    }
    this.recorded = names;
    if (this.housekeeping.length > 0) this.timer.request('soon');
  }

  /** Forgets the panes that have closed. */
  keepPanes(panes: ReadonlySet<string>): void {
    const closed = (pane: string) => pane !== GLOBAL && !panes.has(pane);
    for (const { kind, written } of this.owned.values()) {
      if (kind === 'table') continue;
      for (const pane of written.keys()) if (closed(pane)) written.delete(pane);
    }
    for (const [slot, { pane }] of this.pending) if (closed(pane)) this.pending.delete(slot);
  }

  take({ target, panes, text, ...timing }: Change): void {
    const { kind, name } = target;
    const written = this.owned.get(keyOf(target))?.written;
    if (!written || text === undefined) return;
    let changed = false;
    for (const pane of panes) {
      const slot = slotOf(name, pane);
      const held = written.get(pane);
      if (held === text) changed = this.pending.delete(slot) || changed;
      else {
        this.pending.set(slot, { kind, name, pane, text, ...timing });
        if (timing.loading) this.loadingSlots.add(slot);
        changed = true;
      }
    }
    if (changed && this.pending.size + this.pendingTables.size > 0) this.requestFlush(timing);
  }

  takeTable(change: TableChange): void {
    const slot = slotOf(change.table.name, change.input);
    this.pendingTables.set(slot, change);
    if (change.loading) this.loadingSlots.add(slot);
    this.requestFlush(change);
  }

  /** Writes again the options that tmux no longer has, as after a config that resets them all. */
  restoreMissing(globalOptions: ReadonlySet<string>): void {
    for (const one of this.owned.values()) {
      const { kind, name, written } = one;
      if (isVariable(one) || !written.has(GLOBAL) || globalOptions.has(name)) continue;
      for (const [pane, text] of written) {
        written.set(pane, undefined);
        const slot = slotOf(name, pane);
        if (text === undefined || this.pending.has(slot)) continue;
        this.pending.set(slot, {
          kind,
          name,
          pane,
          text,
          cause: 'reload',
          urgency: 'event',
          loading: false,
        });
      }
    }
    if (this.pending.size > 0) this.timer.request('soon');
  }

  release(): void {
    this.isReleased = true;
    this.timer.request('tick');
  }

  stop(): void {
    this.timer.stop();
    this.retries.stop();
    this.pending.clear();
    this.pendingTables.clear();
    this.housekeeping = [];
  }

  private requestFlush({ urgency }: Timing): void {
    this.timer.request(urgency === 'tick' ? 'tick' : this.isLoading() ? 'soon' : 'now');
  }

  private isLoading(): boolean {
    for (const slot of this.loadingSlots) {
      if ((this.pending.get(slot) ?? this.pendingTables.get(slot))?.loading) return true;
      this.loadingSlots.delete(slot);
    }
    return false;
  }

  /** The entries that differ from what tmux holds, for each table that has changed. */
  private tableWrites(): Write[] {
    const changes = new Map<string, TableChange>();
    for (const change of this.pendingTables.values()) {
      const { name } = change.table;
      if (this.owned.get(keyOf(change.table))?.id !== change.table.id) continue;
      if (!changes.has(name) || !isPeriodic(change)) changes.set(name, change);
    }
    this.pendingTables.clear();
    return [...changes.values()].flatMap(({ table, entries, cause, urgency }) => {
      const [wanted, written] = [entries(), this.owned.get(keyOf(table))?.written];
      if (!wanted || !written) return [];
      const { kind, name } = table;
      return [...new Set([...wanted.keys(), ...written.keys()])]
        .map((key) => ({
          kind,
          name,
          pane: key,
          text: wanted.get(key) ?? '',
          cause,
          urgency,
          loading: false,
        }))
        .filter(({ pane, text }) => written.get(pane) !== text);
    });
  }

  private flush(): void {
    this.overdue = this.sending;
    if (this.sending) return;
    const all = [...this.pending.values(), ...this.tableWrites()];
    const isPaced = wouldRerunJobs(this.context) && all.every(isPeriodic);
    const writes = isPaced && !this.isReleased ? all.filter(isVariable) : all;
    this.isReleased = false;
    const housekeeping = this.housekeeping.splice(0);
    if (housekeeping.length + writes.length === 0) return;
    const commands = [
      ...housekeeping.flatMap((update) => update.commands),
      ...writes.flatMap((write) => setCommands(write, write.pane, write.text)),
      ...(isPaced && !writes.every(isVariable) ? restartTimer(this.context.interval) : []),
    ];
    for (const write of writes) {
      this.pending.delete(slotOf(write.name, write.pane));
      const written = this.owned.get(keyOf(write))?.written;
      if (isRemoval(write)) written?.delete(write.pane);
      else written?.set(write.pane, write.text);
      this.options.onWrite(write);
    }
    this.sending = true;
    void this.options
      .send(
        commands,
        writes.filter(({ pane }) => pane === GLOBAL),
      )
      .catch((error: unknown) => {
        this.retries.add([...housekeeping, ...writes.map((write) => this.updateFor(write))]);
        this.options.onError(error);
      })
      .then(() => {
        this.sending = false;
        if (this.overdue) this.flush();
      });
    if (!isPaced) this.redraw(writes);
  }

  /** Each is a separate request, since a client may just have left, and an error drops the rest of a line. */
  private redraw(writes: readonly Write[]): void {
    for (const redraw of writes.every(isVariable) ? redrawCommands(writes, this.context) : []) {
      this.options.send(redraw).catch(() => undefined);
    }
  }

  private updateFor(write: Write): Update {
    const { name, pane, text } = write;
    return {
      key: slotOf(name, pane),
      commands: setCommands(write, pane, text),
      onSent: () => this.redraw([write]),
      isCurrent: () =>
        this.owned.get(keyOf(write))?.written.get(pane) === (isRemoval(write) ? undefined : text),
    };
  }
}
