import { optionNameOf, type Catalog } from '../../../streams/runtime/catalog';
import type { Icons, Label, Sample } from '../../../streams/runtime/provider';
import { Markup } from '../../../streams/text/markup';
import { labelSpan, segmentFields } from '../../../streams/runtime/segment';
import { clickable, RANGES } from '../clicks/ranges';
import { measurable, textOf, when, widthOf } from './formats';
import { isFormat } from './part-list';
import type { Pieces } from './published';
import { segmentPartReader, type SegmentPart } from './segment-part';
import { drawSpans } from './draw-spans';
import { TIME_FORMATS, type LineSettings } from './settings';
import { drawPart, jointOf, type Look, type PartContent, type Place } from './shapes';

export interface LineContext {
  catalog: Catalog;
  settings: LineSettings & { icons: Icons };
  look: Look;
  pieces: Pieces;
}

/** Its formats. Each is empty where the part does not apply. */
export interface Part {
  name: string;
  full: string;
  short?: string;
  /** It describes the pane's directory. */
  isLocal?: boolean;
}

const PATH = 'pane_current_path';
const orHome = (path: string) => when(`#{==:#{${PATH}},#{HOME}}`, '~', path);

/** The parts whose values tmux knows itself. */
const TMUX_PARTS = {
  session: {
    icon: '\uebc8',
    color: 'accent',
    full: textOf('session_name', 32),
    short: textOf('session_name', 8),
  },
  path: {
    icon: '\uf07b',
    color: 'blue',
    full: orHome(`#{=/-32/…:${measurable(`#{q/h;s!^#{HOME}/!~/!:${PATH}}`)}}`),
    short: orHome(`#{b;q/h;=/16/…:${PATH}}`),
  },
  time: { icon: '\uf017', color: 'accent' },
  date: { icon: '\uf073', color: 'cyan' },
};

const MODES = [
  { body: 'PREFIX', color: 'magenta', condition: 'client_prefix' },
  { body: 'COPY', color: 'yellow', condition: '#{==:#{pane_mode},copy-mode}' },
  { body: 'SYNC', color: 'red', condition: 'pane_synchronized' },
];

export const TMUX_PART_NAMES = ['mode', ...Object.keys(TMUX_PARTS)];

/** In an option of its own, where a comma or a brace in the user's text ends no `#{?…}`. */
function framed({ look, pieces }: LineContext, place: Place, content: PartContent): string {
  return `#{T:${pieces.define(drawPart(look, place, content))}}`;
}

export function builtInContent(
  name: keyof typeof TMUX_PARTS,
  { settings, look }: Pick<LineContext, 'settings' | 'look'>,
  place: Place,
  body: string,
): PartContent {
  const { icon, color } = TMUX_PARTS[name];
  const own: Label = { plain: '', nerd: icon };
  const config = settings[name] ?? {};
  const label = Markup.text(labelSpan(own, config, settings.icons).text).expandable().source;
  return {
    label,
    body,
    color: config.color ?? color,
    isSolid: !label && jointOf(look, place) !== undefined,
  };
}

function tmuxPart(name: keyof typeof TMUX_PARTS, context: LineContext, place: Place): Part {
  const draw = (body: string) => framed(context, place, builtInContent(name, context, place, body));
  if (name === 'time' || name === 'date') {
    return { name, full: draw(context.settings[name]?.format ?? TIME_FORMATS[name]) };
  }
  const { full, short } = TMUX_PARTS[name];
  if (name === 'path') return { name, full: draw(full), short: draw(short), isLocal: true };
  // tmux has its menu of sessions there.
  const [whole, cut] = [full, short].map(
    (body) => `#[range=left]${draw(`#[bold]${body}`)}#[norange]`,
  );
  return { name, full: whole ?? '', short: cut };
}

function modePart(context: LineContext, place: Place): Part {
  const modes = MODES.map(({ condition, ...content }) =>
    when(condition, framed(context, place, { ...content, label: '', isSolid: true })),
  );
  return { name: 'mode', full: modes.join('') };
}

function formatPart(name: string, format: string, context: LineContext, place: Place): Part {
  const value = `#{T:${context.pieces.define(format)}}`;
  const body = `#[push-default]${value}#[default]#[pop-default]`;
  return {
    name,
    full: when(widthOf(value), framed(context, place, { label: '', body, color: 'text' })),
  };
}

function providerPart(
  name: string,
  part: Omit<SegmentPart, 'form'>,
  context: LineContext,
  place: Place,
): Part {
  const { look, pieces, settings } = context;
  const { source, field } = part;
  const { provider, config } = source;
  const fields = field ? [field] : segmentFields(provider.segment, config);
  const range = source.origin === 'builtin' && RANGES.get(provider.name);
  function publish(form: SegmentPart['form']): string {
    const contentOf = segmentPartReader({ ...part, form }, settings.icons);
    const draw = (sample: Sample) => drawSpans(look, place, contentOf(sample));
    const value = pieces.publish(form === 'short' ? `${name}-short` : name, {
      source,
      fields,
      draw,
    });
    return range ? clickable(range, value) : value;
  }
  const isOneNumber = provider.segment.gauge && !field && config.format === undefined;
  return {
    name,
    full: publish('part'),
    short: isOneNumber ? undefined : publish('short'),
    isLocal: provider.scope === 'path',
  };
}

export const partName = (word: string) => (isFormat(word) ? word : optionNameOf(word).slice(1));

/** The part that a word in `left` or `right` stands for. */
export function partFor(word: string, context: LineContext, place: Place): Part {
  const name = partName(word);
  if (isFormat(word)) return formatPart(name, word, context, place);
  const key = context.catalog.parseOption(name);
  const source = key && context.catalog.get(key.name);
  if (source) return providerPart(name, { source, field: key.field }, context, place);
  if (name === 'mode') return modePart(context, place);
  if (Object.hasOwn(TMUX_PARTS, name)) {
    return tmuxPart(name as keyof typeof TMUX_PARTS, context, place);
  }
  // One of the user's options; or a value that `statusd put` has yet to store.
  return formatPart(name, `#{@${name}}`, context, place);
}
