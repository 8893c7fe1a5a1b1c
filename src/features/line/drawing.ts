import { shortHash } from '../../../streams/text/hash';
import type { Level } from '../../../streams/text/spans';
import { clickable } from '../click-ranges';
import { cellsOfMarkup, valueOf } from './formats';
import type { PartState } from './part';

/** A part that the daemon has drawn, in each look. Its text is only ever looked up, so tmux never expands it. */
export interface Drawing {
  short: readonly string[];
  full: readonly string[];
  level?: Level;
  /** What a click on it does; see click-ranges.ts. */
  range?: string;
}

/** `nameOf` gives the variable that holds a form's text in a look. */
export function stateOf(
  drawing: Drawing,
  nameOf: (form: 'short' | 'full', look: number) => string,
): PartState | null {
  const {
    short: [short = ''],
    full: [full = ''],
    level,
    range,
  } = drawing;
  if (!full) return null;
  const formatsOf = (form: 'short' | 'full') =>
    drawing.full.map((_, look) => {
      const format = valueOf(nameOf(form, look));
      return range ? clickable(range, format) : format;
    });
  const fullCells = cellsOfMarkup(full);
  return {
    full: formatsOf('full'),
    short: formatsOf(short === full ? 'full' : 'short'),
    fullCells,
    shortCells: short === full ? fullCells : Math.min(fullCells, cellsOfMarkup(short)),
    alarm: level === 'good' ? undefined : level,
  };
}

/** For a part that differs between panes. Each text is named after its content, so that panes with the same branch share one. */
export function localState(drawing: Drawing, table: string): PartState | null {
  const texts: Record<string, string> = {};
  const state = stateOf(drawing, (form, look) => {
    const text = drawing[form][look] ?? '';
    const key = `text${shortHash(text)}`;
    texts[key] = text;
    return table + key;
  });
  return state && { ...state, texts };
}
