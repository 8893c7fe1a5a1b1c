import strftime from 'strftime';
import { labelSpan } from '../../../streams/runtime/segment';
import { cellsOf } from '../../../streams/text/cells';
import { Markup } from '../../../streams/text/markup';
import { splitFormat } from '../../tmux/demand/jobs';
import { cellsOfMarkup, cellsOfText, END_OF_VALUE, measured, SLOT, textOf, when } from './formats';
import type { Part, PartState, Position } from './part';
import type { LineContext } from './published';
import { TIME_FORMATS } from './settings';
import { drawPart, GAP, jointOf, type Look, type PartContent, type Placement } from './shapes';

// The parts whose text tmux knows itself.

const LABELS = {
  session: { icon: '\uebc8', color: 'accent' },
  path: { icon: '\uf07b', color: 'blue' },
  time: { icon: '\uf017', color: 'accent' },
  date: { icon: '\uf073', color: 'cyan' },
};
export const TMUX_PART_NAMES = ['mode', ...Object.keys(LABELS)];

const SESSION_CELLS = { short: 8, full: 32 };

const MODES = {
  prefix: { body: 'PREFIX', color: 'magenta' },
  copy: { body: 'COPY', color: 'yellow' },
  sync: { body: 'SYNC', color: 'red' },
};

const IS_COPYING = '#{==:#{pane_mode},copy-mode}';

/** Only text and time codes whose width never changes, such as `%H:%M`. */
const FIXED_WIDTH = /^(?:[^%#]|%[dDeFHIjklmMRSTyY%])*$/;
/** Any program in a pane can set these, so a `#[` in them is no style. */
const OUTSIDE_TEXT =
  /^#\{(pane_(?:title|path|current_(?:command|path))|(?:window|session)_name)\}$/;
const ALIASES: Readonly<Record<string, string>> = {
  '#T': '#{pane_title}',
  '#W': '#{window_name}',
  '#S': '#{session_name}',
};

type Frame = Omit<PartContent, 'body'>;

/** What surrounds the body of `session`, `path`, `time` or `date`. */
export function builtInFrame(
  name: keyof typeof LABELS,
  settings: LineContext['settings'],
  look: Look,
  place: Placement,
): Frame {
  const { icon, color } = LABELS[name];
  const config = settings[name] ?? {};
  const { text } = labelSpan({ plain: '', nerd: icon }, config, settings.icons);
  return {
    label: Markup.text(text).expandable().source,
    color: config.color ?? color,
    isSolid: !text && jointOf(look, place) !== undefined,
  };
}

function framing({ looks, pieces }: LineContext, place: Placement, frame: Frame) {
  const draw = (look: Look, body: string) => drawPart(look, place, { ...frame, body });
  return {
    cells: cellsOfMarkup(draw(looks[0], '')),
    /** In an option of its own, where a comma or a brace in the user's text ends no `#{?…}`. */
    around: (body: string) => looks.map((look) => `#{T:${pieces.define(draw(look, body))}}`),
  };
}

function withOneForm(name: string, formats: readonly string[], cells: number, liveCells?: string) {
  const state = { short: formats, full: formats, shortCells: cells, fullCells: cells, liveCells };
  return { name, unfitted: formats, stateIn: () => state };
}

/** The cell of the bar between the left parts and the tabs. */
export function gapPart(name: string, { looks }: LineContext): Part {
  return withOneForm(
    name,
    looks.map(() => GAP),
    1,
  );
}

export function sessionPart(context: LineContext, at: Position): Part {
  const frame = builtInFrame('session', context.settings, context.looks[0], at);
  const { cells, around } = framing(context, at, frame);
  // tmux has its menu of sessions there.
  const draw = (most: number) =>
    around(`#[bold]${textOf('session_name', most)}`).map((one) => `#[range=left]${one}#[norange]`);
  const [short, full, whole] = [
    draw(SESSION_CELLS.short),
    draw(SESSION_CELLS.full),
    draw(Infinity),
  ];
  function stateIn(name: string): PartState {
    const shortCells = cells + cellsOfText(name, SESSION_CELLS.short);
    const fullCells = cells + cellsOfText(name, SESSION_CELLS.full);
    // Cutting takes tmux time at each redraw, even if there is nothing to cut.
    return {
      short,
      full: cellsOf(name) > SESSION_CELLS.full ? full : whole,
      shortCells,
      fullCells,
    };
  }
  return {
    name: 'session',
    unfitted: full,
    stateIn: (pane) => stateIn(pane?.tab?.sessionName ?? ''),
  };
}

/** `COPY` and `SYNC` are yellow and red, so they are always drawn. `PREFIX` is like any other part. */
export function modeParts(context: LineContext, at: Position): Part[] {
  function draw({ body, color }: (typeof MODES)['prefix']) {
    const { cells, around } = framing(context, at, { label: '', color, isSolid: true });
    return { formats: around(body), cells: cells + body.length };
  }
  const during = (condition: string, formats: readonly string[]) =>
    formats.map((format) => when(condition, format));
  function always(condition: string, mode: keyof typeof MODES): Part {
    const { formats, cells } = draw(MODES[mode]);
    const reservedCells = when(condition, `${cells}`, '0');
    return { name: 'mode', unfitted: during(condition, formats), reservedCells };
  }
  const { formats, cells } = draw(MODES.prefix);
  return [
    {
      ...withOneForm('mode', formats, cells),
      unfitted: during('client_prefix', formats),
      needsPrefix: true,
    },
    always(IS_COPYING, 'copy'),
    always('pane_synchronized', 'sync'),
  ];
}

function withOutsideTextEscaped(format: string): string {
  const escape = (piece: string) => {
    const variable = OUTSIDE_TEXT.exec(ALIASES[piece] ?? piece)?.[1];
    return variable ? textOf(variable) : piece;
  };
  return splitFormat(format).map(escape).join('');
}

/** A part that shows a tmux format. */
export function formatPart(
  name: string,
  format: string,
  context: LineContext,
  at: Position,
  frame: Frame = { label: '', color: 'text' },
): Part {
  const { cells, around } = framing(context, at, frame);
  if (format && FIXED_WIDTH.test(format)) {
    return withOneForm(name, around(format), cells + cellsOf(strftime(format)));
  }
  const value = `#{T:${context.pieces.define(withOutsideTextEscaped(format))}}`;
  const formats = around(`#[push-default]${value}${END_OF_VALUE}#[default]#[pop-default]`);
  const slot = SLOT.format(at.index);
  const unlessEmpty = formats.map((one) => when(`#{!=:${slot},0}`, one));
  return { ...withOneForm(name, unlessEmpty, 0, slot), slots: { [slot]: measured(value, cells) } };
}

export function clockPart(name: 'time' | 'date', context: LineContext, at: Position): Part {
  const { settings, looks } = context;
  const format = settings[name]?.format ?? TIME_FORMATS[name];
  return formatPart(name, format, context, at, builtInFrame(name, settings, looks[0], at));
}
