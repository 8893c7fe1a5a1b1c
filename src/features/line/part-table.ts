import { map } from 'rxjs';
import { shortHash } from '../../../streams/text/hash';
import type { DatumOf, Table, TableSource } from '../../tmux/demand/tables';
import type { Pane } from '../../tmux/view/panes';
import { alarmCells, thresholdsOf, type Threshold, type Thresholds } from './fit';
import { atMost, expanded, lookIndex, lookUp, plus, SLOT, valueOf, when } from './formats';
import type { Part, PartState } from './part';
import type { LineContext } from './published';
import type { Look } from './shapes';

/*
 * Panes whose parts are all alike, as in one directory, share a group. The table has these keys:
 *
 *   pane$0.7       the group of pane %7 in session $0
 *   pane           the group of the pane that was used last, for one that the daemon has not seen yet
 *   lineGROUP      a format that draws the whole line
 *   parts10GROUP   one that draws the parts that fit, here in the light look and with no prefix key
 *   textHASH       a text that such a format names
 */
const GROUP_ID_LENGTH = shortHash('').length;

/** The `%` is dropped, since tmux would take it for a time code. */
const paneKey = ({ session, id }: Pane) => `pane${session}.${id.slice(1)}`;
const PANE_KEY = 'pane#{session_id}.#{s/^.//:pane_id}';

/** Whether the daemon has fitted the parts. */
export const hasParts = ({ tables }: LineContext) => valueOf(`${tables.fit}pane`);

export function fittedLine(context: LineContext): string {
  const { fit } = context.tables;
  // All ids have one length, so this is the first of the two that is set.
  const group = `#{=${GROUP_ID_LENGTH}:${lookUp(fit + PANE_KEY)}${hasParts(context)}}`;
  return expanded(lookUp(`${fit}line${group}`));
}

/** The format of the parts for a client, in a group. */
export const partsFormat = ({ looks, tables }: LineContext) =>
  lookUp(`${tables.fit}parts${lookIndex(looks)}#{client_prefix}${SLOT.group}`);

export interface Arrangement {
  /** From the part that is kept longest. */
  ranked: readonly Part[];
  /** Puts each part's format in its place. */
  drawParts: (look: Look, formatOf: (part: Part) => string | undefined) => string;
  /** The line for a group, whose tabs must leave this many cells free. */
  drawLine: (group: string, alarmCells: number) => string;
}

/** Nothing shows its value, but each write makes tmux redraw the line. */
const EACH_SECOND: TableSource<Record<string, string>> = {
  id: 'second',
  provider: 'time',
  fields: [],
  scope: 'global',
  read: (
    _place,
    _visible,
    {
      runtime: {
        system: { clock },
      },
    },
  ) =>
    clock
      .everyFromNow(1000)
      .pipe(map(() => ({ values: {}, at: clock.now(), cause: 'clock', urgency: 'timer' }))),
  reduce: ({ at }) => ({ second: `${at ?? 0}` }),
};

const fits = ({ cells, live }: Threshold) =>
  atMost(
    live.reduce<string>((sum, slot) => plus(sum, slot), `${cells}`),
    SLOT.partRoom,
  );

function fitted(state: PartState, thresholds: Thresholds, look: number): string {
  const [short = '', full = ''] = [state.short[look], state.full[look]];
  if (thresholds.full === thresholds.short) return when(fits(thresholds.full), full);
  return when(fits(thresholds.full), full, when(fits(thresholds.short), short));
}

/** Each part's state in a pane. In an ssh pane, the directory is that of the local ssh, so its branch and checks would mislead. */
function statesIn(
  pane: Pane | undefined,
  parts: readonly Part[],
  datumOf: DatumOf<PartState | null>,
): Map<Part, PartState> {
  const states = parts.flatMap((part) => {
    const state = part.source ? datumOf(part.source, pane?.id ?? '') : part.stateIn?.(pane);
    return state ? [[part, state] as const] : [];
  });
  const isRemote = states.some(([{ name, source }]) => name === 'ssh' && source);
  return new Map(states.filter(([{ isLocal }]) => !(isRemote && isLocal)));
}

/** Leaves out the server-wide parts, so that a change in one of them moves no pane to another group. */
const describeGroup = (states: ReadonlyMap<Part, PartState>) =>
  Array.from(states, ([part, { short, full, shortCells, fullCells }]) =>
    part.texts ? '' : [part.name, short[0], shortCells, full[0], fullCells].join(),
  ).join('');

/** The tables that fit the parts. */
export function partTables(
  { ranked, drawParts, drawLine }: Arrangement,
  { looks, pieces, tables }: LineContext,
) {
  function partsEntries(id: string, states: ReadonlyMap<Part, PartState>, hasPrefix: boolean) {
    const parts = [...states].filter(([{ needsPrefix }]) => hasPrefix || !needsPrefix);
    const thresholds = thresholdsOf(parts.map(([, state]) => state));
    return looks.map((look, i): [string, string] => {
      const format = drawParts(look, (part) => {
        const [state, own] = [
          states.get(part),
          thresholds[parts.findIndex(([one]) => one === part)],
        ];
        return state && own ? fitted(state, own, i) : part.reserved && part.unfitted[i];
      });
      return [`parts${i}${Number(hasPrefix)}${id}`, format];
    });
  }

  function groupEntries(id: string, states: ReadonlyMap<Part, PartState>): [string, string][] {
    const all = [...states.values()];
    return [
      [`line${id}`, drawLine(id, alarmCells(all))],
      ...[false, true].flatMap((hasPrefix) => partsEntries(id, states, hasPrefix)),
      ...all.flatMap(({ texts = {} }) => Object.entries(texts)),
    ];
  }

  const fit: Table<PartState | null> = {
    ...pieces.table(tables.fit),
    sources: ranked.flatMap(({ source }) => source ?? []),
    entries({ panes, lastUsed }, datumOf) {
      const entries = new Map<string, string>();
      const groups = new Map<string, string>();
      function groupOf(pane: Pane | undefined): string {
        const states = statesIn(pane, ranked, datumOf);
        const description = describeGroup(states);
        const known = groups.get(description);
        if (known) return known;
        const id = shortHash(description);
        groups.set(description, id);
        for (const [key, text] of groupEntries(id, states)) entries.set(key, text);
        return id;
      }
      for (const pane of panes) entries.set(paneKey(pane), groupOf(pane));
      return entries.set('pane', groupOf(panes.find(({ id }) => id === lastUsed)));
    },
  };

  const textSources = ranked.flatMap(({ texts }) => texts ?? []);
  if (ranked.some(({ showsSeconds }) => showsSeconds)) textSources.push(EACH_SECOND);
  const texts: Table<Readonly<Record<string, string>>> = {
    ...pieces.table(tables.texts),
    sources: textSources,
    entries: (_, datumOf) =>
      new Map(
        textSources
          .flatMap((one) => Object.entries(datumOf(one, '') ?? {}))
          .filter(([, text]) => text),
      ),
  };

  return [fit, texts];
}
