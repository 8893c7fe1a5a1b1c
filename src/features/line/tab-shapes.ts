import { Markup } from '../../../streams/text/markup';
import { cellsOfMarkup } from './formats';
import { solid, type Paint } from './palette';
import type { TabSettings } from './settings';
import { GAP, paint, shape, solidBlock, type Block, type Look } from './shapes';
import { tabLayouts, type TabFrames, type TabKind, type TabLayout } from './tab-layouts';

/** Markup, or formats that give it. */
export interface TabContent {
  number: string;
  /** With its icon. Undefined where the layout shows only numbers. */
  name?: string;
  signs: string;
}

export interface TabStyle {
  look: Look;
  tabs: Pick<TabSettings, 'number' | 'style' | 'divider'>;
  layout: TabLayout;
}

/** A tab that has no name keeps its number, whatever the setting. */
function titleOf({ tabs, layout }: TabStyle, { number, name, signs }: TabContent): string {
  if (name === undefined) return number + signs;
  if (tabs.number === 'none') return name + signs;
  return (tabs.number === 'left' ? [number, name] : [name, number]).join(layout.divider) + signs;
}

/** Whether this kind of tab is drawn in the default style, which layout.ts makes that of the other tabs. */
export const isBare = ({ tabs, layout }: TabStyle, kind: TabKind) =>
  kind === 'other' && !(tabs.style === 'two-tone' && layout.isRoomy);

function twoTone(style: TabStyle, kind: TabKind, content: TabContent, alarm: Paint): string {
  const { look, tabs } = style;
  const { palette } = look;
  const weight = kind === 'current' ? '#[bold]' : '';
  const onSurface = { foreground: palette.text, background: palette.surface };
  const filled = (text: string): Block =>
    kind === 'urgent'
      ? { text, ...alarm, isSolid: true }
      : solidBlock(palette, weight + text, kind === 'current' ? 'accent' : 'muted');
  const text = `${content.name ?? ''}${content.signs}`;
  const isFilled = kind === 'urgent' || (kind === 'current' && tabs.number === 'none');
  const name = isFilled ? filled(text) : { ...onSurface, text: weight + text };
  const blocks: [Block, Block?] =
    tabs.number === 'none'
      ? [name]
      : tabs.number === 'left'
        ? [filled(content.number), name]
        : [name, filled(content.number)];
  return (
    shape(look, blocks) + (look.separator === 'arrow' || look.separator === 'slant' ? '' : GAP)
  );
}

/** One tab. `alarm` has the colours of an urgent one: as a background, and as text. */
export function drawTab(
  style: TabStyle,
  kind: TabKind,
  content: TabContent,
  alarm = { filled: solid(style.look.palette, 'yellow'), text: style.look.palette.yellow },
): string {
  const { look, tabs, layout } = style;
  const { palette } = look;
  const { surface, text: foreground, bar } = palette;
  const text = titleOf(style, content);
  if (isBare(style, kind)) return `#[default] ${text}${layout.padding}`;
  if (tabs.style === 'two-tone' && layout.isRoomy) {
    return twoTone(style, kind, content, alarm.filled);
  }
  if (tabs.style === 'text') {
    const color = { current: palette.accent, urgent: alarm.text }[kind as string] ?? foreground;
    const block = { text, foreground: color, background: 'default' };
    return paint(block, kind === 'signed' ? ' ' : '#[bold] ', layout.padding);
  }
  if (kind === 'current') return shape(look, [solidBlock(palette, `#[bold]${text}`, 'accent')]);
  // A tab with a sign has a background, or else a line under it, so that there is no doubt whose sign it is.
  const block =
    kind === 'urgent'
      ? { text, ...alarm.filled, isSolid: true }
      : {
          text: surface === bar ? `#[underscore]${text}#[none]` : text,
          foreground,
          background: surface,
        };
  // Two round ends would touch.
  return look.separator === 'round'
    ? GAP + shape(look, [block]) + (layout.padding && GAP)
    : shape(look, [block]);
}

/** What is between two tabs. */
export const dividerOf = ({ tabs, layout }: TabStyle) =>
  tabs.divider && layout.isRoomy
    ? `#[default]${Markup.text(tabs.divider).expandable().source}`
    : '';

/** Measures what `drawTab` puts around a tab's content, in each layout. */
export function tabFrames(look: Look, tabs: TabStyle['tabs']): TabFrames {
  return tabLayouts(tabs.style === 'two-tone' || Boolean(tabs.divider)).map((layout) => {
    const style = { look, tabs, layout };
    function frameOf(kind: TabKind) {
      const name = layout.names[kind] > 0 ? '' : undefined;
      const cells = cellsOfMarkup(drawTab(style, kind, { number: '', name, signs: '' }));
      return { cells, hasNumber: name === undefined || tabs.number !== 'none' };
    }
    const frames = {
      current: frameOf('current'),
      urgent: frameOf('urgent'),
      signed: frameOf('signed'),
      other: frameOf('other'),
    };
    return { layout, frames, dividerCells: cellsOfMarkup(dividerOf(style)) };
  });
}
