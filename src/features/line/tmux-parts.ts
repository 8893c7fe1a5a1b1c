import strftime from 'strftime';
import type { Icons } from '../../../streams/runtime/provider';
import { labelSpan } from '../../../streams/runtime/segment';
import { cellsOf } from '../../../streams/text/cells';
import { Markup } from '../../../streams/text/markup';
import { splitFormat } from '../../tmux/demand/jobs';
import {
  cellsOfMarkup,
  cellsOfText,
  END_OF_VALUE,
  expanded,
  measured,
  plus,
  SLOT,
  textOf,
  when,
} from './formats';
import type { Part, PartState, Position } from './part';
import { clickOf, type PartSpec } from './part-spec';
import type { LineContext } from './published';
import { drawPart, GAP, jointOf, type Look, type PartContent, type Placement } from './shapes';

// The parts whose text tmux knows itself.

const SESSION_CELLS = { short: 8, full: 32 };

const MODES = {
  prefix: { body: 'PREFIX', color: 'magenta' },
  copy: { body: 'COPY', color: 'yellow' },
  sync: { body: 'SYNC', color: 'red' },
};

const KEY_TABLE_CELLS = 16;
/** As with `set key-table off` for a nested tmux, or `switch-client -T resize`. */
const IN_OWN_TABLE = when(
  '#{==:#{client_key_table},root}',
  '0',
  '#{!=:#{client_key_table},prefix}',
);
const IN_ANY_MODE = '#{!=:#{client_key_table}#{pane_in_mode}#{pane_synchronized},root00}';
const IS_COPYING = '#{==:#{pane_mode},copy-mode}';

/** Only text and time codes whose width never changes, such as `%H:%M`. */
const FIXED_WIDTH = /^(?:[^%#]|%[dDeFHIjklmMRSTyY%])*$/;
const SECONDS = /%[-_0^]?[ScrsTX+]/;
/** Any program in a pane can set these, so a `#[` in them is no style. */
const OUTSIDE_TEXT =
  /^#\{(pane_(?:title|path|current_(?:command|path))|(?:window|session)_name)\}$/;
const ALIASES: Readonly<Record<string, string>> = {
  '#T': '#{pane_title}',
  '#W': '#{window_name}',
  '#S': '#{session_name}',
};

type Frame = Omit<PartContent, 'body'>;

export const labelOf = ({ icon = '', config }: Pick<PartSpec, 'icon' | 'config'>, icons: Icons) =>
  labelSpan({ plain: '', nerd: icon }, config, icons);

/** What surrounds the body of a part that is no provider's. */
export function frameOf(
  spec: Pick<PartSpec, 'icon' | 'config'>,
  { settings, looks }: Pick<LineContext, 'settings' | 'looks'>,
  at: Omit<Position, 'index'>,
): Frame {
  const { text } = labelOf(spec, settings.icons);
  return {
    label: Markup.text(text).expandable().source,
    color: at.color,
    isSolid: !text && spec.icon !== undefined && jointOf(looks[0], at) !== undefined,
  };
}

function framing({ looks, pieces }: LineContext, place: Placement, frame: Frame) {
  const draw = (look: Look, body: string) => drawPart(look, place, { ...frame, body });
  return {
    cells: cellsOfMarkup(draw(looks[0], 'x')) - 1,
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

export function sessionPart(spec: PartSpec, context: LineContext, at: Position): Part {
  const frame = frameOf(spec, context, at);
  const { cells, around } = framing(context, at, frame);
  // tmux has its menu of sessions there.
  const draw = (most: number) =>
    around(`#[bold]${textOf('session_name', most)}`).map((one) =>
      clickOf(spec) ? one : `#[range=left]${one}#[norange]`,
    );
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

/** `COPY` and `SYNC` are yellow and red, so they are always drawn. So is the name of a key table. `PREFIX` is like any other part. */
export function modeParts(context: LineContext, at: Position): Part[] {
  function draw({ body, color }: (typeof MODES)['prefix']) {
    const { cells, around } = framing(context, at, { label: '', color, isSolid: true });
    return { formats: around(body), cells: cells + body.length };
  }
  const during = (condition: string, formats: readonly string[]) =>
    formats.map((format) => when(condition, format));
  const { formats, cells } = draw(MODES.prefix);
  const tableName = `#{=${KEY_TABLE_CELLS}:client_key_table}`;
  const lasting = [
    {
      condition: IN_OWN_TABLE,
      ...draw({ ...MODES.prefix, body: textOf('client_key_table', KEY_TABLE_CELLS) }),
      cells: plus(cells - MODES.prefix.body.length, `#{n:${tableName}}`),
    },
    { condition: IS_COPYING, ...draw(MODES.copy) },
    { condition: 'pane_synchronized', ...draw(MODES.sync) },
  ];
  // Each redraw makes only the one test that holds for all three.
  const apart = (format: string) => expanded(context.pieces.define(format));
  const inLook = (look: number) =>
    lasting.map((one) => when(one.condition, one.formats[look] ?? '')).join('');
  const lastingCells = lasting
    .map((one) => when(one.condition, `${one.cells}`, '0'))
    .reduce((a, b) => plus(a, b));
  return [
    {
      ...withOneForm('mode', during('#{==:#{client_key_table},prefix}', formats), cells),
      needsPrefix: true,
    },
    {
      name: 'mode',
      unfitted: during(
        IN_ANY_MODE,
        context.looks.map((_, look) => apart(inLook(look))),
      ),
      reserved: { condition: IN_ANY_MODE, cells: apart(lastingCells) },
    },
  ];
}

/** `own` gives other formats for some of those variables. */
export function withOutsideTextEscaped(
  format: string,
  own: Readonly<Record<string, string>> = {},
): string {
  const escape = (piece: string) => {
    const variable = OUTSIDE_TEXT.exec(ALIASES[piece] ?? piece)?.[1];
    return variable ? (own[variable] ?? textOf(variable)) : piece;
  };
  return splitFormat(format).map(escape).join('');
}

/** Expands a user's format, with the time filled in. */
export const valueOfFormat = (format: string, { pieces }: LineContext) =>
  `#{T:${pieces.define(withOutsideTextEscaped(format))}}`;

/** A part that shows a tmux format. */
export function formatPart(
  spec: PartSpec & { format: string },
  context: LineContext,
  at: Position,
): Part {
  const { name, format } = spec;
  const { cells, around } = framing(context, at, frameOf(spec, context, at));
  const showsSeconds = SECONDS.test(format.replaceAll('%%', ''));
  if (format && FIXED_WIDTH.test(format)) {
    return {
      ...withOneForm(name, around(format), cells + cellsOf(strftime(format))),
      showsSeconds,
    };
  }
  const value = valueOfFormat(format, context);
  const formats = around(`#[push-default]${value}${END_OF_VALUE}#[default]#[pop-default]`);
  const slot = SLOT.format(at.index);
  const unlessEmpty = formats.map((one) => when(`#{!=:${slot},0}`, one));
  return {
    ...withOneForm(name, unlessEmpty, 0, slot),
    showsSeconds,
    slots: { [slot]: measured(value, cells) },
  };
}
