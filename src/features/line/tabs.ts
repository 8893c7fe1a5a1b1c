import { signOf } from '../../../streams/providers/mark/mark';
import { STATES, type State } from '../../../streams/providers/mark/states';
import type { Icons, Sample } from '../../../streams/runtime/provider';
import { Markup } from '../../../streams/text/markup';
import { anyOf, atMost, expandWith, minus, textOf, when, widthOf } from './formats';
import { solid, type Paint } from './palette';
import type { LineContext } from './parts';
import { paint, shape, solidBlock, type Look } from './shapes';

const MARK_COLORS: Partial<Record<State, 'green' | 'red' | 'yellow'>> = {
  done: 'green',
  failed: 'red',
  waiting: 'yellow',
};

const BELL = '#{window_bell_flag}';
const ZOOM = '#{window_zoomed_flag}';
const ACTIVITY = anyOf('#{window_activity_flag}', '#{window_silence_flag}');
const SIGNS = {
  zoom: { plain: '[Z]', nerd: '\uf065' },
  bell: { plain: '!', nerd: '\uf0f3' },
  activity: { plain: '•', nerd: '•' },
};

/** When the tabs do not fit, names are cut to each of these lengths in turn; 0 leaves them whole. */
const NAME_CELLS = [0, 12, 8, 6, 4, 3, 2];
/** After that they are numbers, and at last only those this near the current window are shown. */
const REACHES = [1e6, 12, 8, 4, 2];

/** A tab with a sign has a background, or else a line under it, so that there is no doubt whose sign it is. */
export function tabDrawers(look: Look) {
  const { palette } = look;
  const { surface, text: foreground, muted, bar } = palette;
  return {
    current: (text: string) => shape(look, [solidBlock(palette, `#[bold]${text}`, 'accent')]),
    urgent: (text: string, colors: Paint) => shape(look, [{ text, ...colors, isSolid: true }]),
    signed: (text: string) =>
      shape(look, [
        {
          text: surface === bar ? `#[underscore]${text}#[none]` : text,
          foreground,
          background: surface,
        },
      ]),
    other: (text: string) => paint({ text, foreground: muted, background: bar }, ' '),
  };
}

function flagSigns(icons: Icons): string {
  const { zoom, bell, activity } = SIGNS;
  return (
    when(ZOOM, ` ${zoom[icons]}`) +
    when(BELL, ` ${bell[icons]}`, when(ACTIVITY, ` ${activity[icons]}`))
  );
}

/** The formats for the sign of a window's most urgent mark, and for its colour if it needs attention. */
function publishMark({ catalog, pieces }: LineContext) {
  const source = catalog.get('mark');
  if (source?.origin !== 'builtin') return { sign: '', color: '' };
  const publish = (title: string, draw: (state: State) => string) =>
    pieces.publish(title, {
      source,
      fields: ['window'],
      draw({ values }: Sample) {
        const state = STATES.find((one) => one === values.window);
        return state ? draw(state) : '';
      },
    });
  return {
    sign: publish('tab-sign', (state) => Markup.text(` ${signOf(state, source.config)}`).source),
    color: publish('tab-color', (state) => MARK_COLORS[state] ?? ''),
  };
}

/** Red for a failure; else yellow for a bell or a pane that waits; else green. */
function urgentColors({ look, pieces }: LineContext, markColor: string): Paint {
  const is = (color: string) => `#{==:${markColor},${color}}`;
  function pick(layer: keyof Paint): string {
    const [red = '', yellow = '', green = ''] = ['red', 'yellow', 'green'].map(
      (color) => solid(look.palette, color)[layer],
    );
    if (red === yellow && red === green) return red;
    return `#{E:${pieces.define(when(is('red'), red, when(anyOf(BELL, is('yellow')), yellow, green)))}}`;
  }
  return { foreground: pick('foreground'), background: pick('background') };
}

/** From formats that go from wide to narrow. It bisects, since each try is a loop over the windows. */
function firstThatFits(formats: readonly string[], otherwise: string): string {
  const middle = (formats.length - 1) >> 1;
  const format = formats[middle];
  if (format === undefined) return otherwise;
  return when(
    atMost(widthOf(format), '#{client_width}'),
    firstThatFits(formats.slice(0, middle), format),
    firstThatFits(formats.slice(middle + 1), otherwise),
  );
}

export interface Tabs {
  whole: string;
  /** For a screen that is too narrow for `whole`, even with no parts. */
  narrow: string;
}

export function layOutTabs(context: LineContext): Tabs {
  const { look, pieces, settings } = context;
  const draw = tabDrawers(look);
  const mark = publishMark(context);
  const signs = `#{E:${pieces.define(flagSigns(settings.icons) + mark.sign)}}`;
  const isUrgent = anyOf(BELL, mark.color);
  const colors = urgentColors(context, mark.color);

  // Up to tmux 3.7 a range also takes the cell after it, so it ends before the tab's last cell.
  const inRange = (tab: string) =>
    `#[range=window|#{window_index}]${tab.replace(/[ \ue0b0-\ue0bf]$/, '#[norange]$&')}#[norange]`;

  /** `names` is what follows the number, in the current tab, an urgent one and any other. */
  function loop(names: readonly [string, string, string], pad: string, isShown?: string): string {
    const [current = '', urgent = '', other = ''] = names.map((name) => `#{window_index}${name}`);
    const quiet = when(
      anyOf(mark.sign, ZOOM, ACTIVITY),
      inRange(draw.signed(other + signs)),
      inRange(draw.other(other + pad)),
    );
    const others = when(
      isUrgent,
      inRange(draw.urgent(urgent + signs, colors)),
      isShown ? when(isShown, quiet) : quiet,
    );
    return `#{W:${others},#[list=focus]${inRange(draw.current(current + signs))}#[list=on]}`;
  }

  const name = (cells: number | string, before: string) => before + textOf('window_name', cells);
  const whole = pieces.define(loop([name(0, ' '), name(0, ' '), name(0, ' ')], ' '));
  const cut = pieces.define(loop([name('LONG', ':'), name('LONG', ':'), name('CELLS', ':')], ''));
  const urgentNames = pieces.define(loop([name(12, ' '), name(8, ' '), ''], ' '));

  const distance = `#{s/-//:${minus('#{window_index}', 'CURRENT')}}`;
  const isNear = atMost(distance, 'REACH');
  const hidden = `#{n:#{W:${when(anyOf(isUrgent, isNear), '', 'x')},}}`;
  const numbers = pieces.define(
    loop([name(12, ':'), '', ''], '', isNear) + when(hidden, draw.other(`+${hidden}`)),
  );

  const near = (reach: number) => expandWith(numbers, { REACH: reach, CURRENT: '#{window_index}' });
  const stages = [
    ...NAME_CELLS.map((cells) => expandWith(cut, { CELLS: cells, LONG: cells && 12 })),
    `#{E:${urgentNames}}`,
    ...REACHES.map(near),
  ];
  const narrow = firstThatFits(stages, near(0));
  return { whole: `#{E:${whole}}`, narrow: `#{E:${pieces.define(narrow)}}` };
}
