import { colorIn, solid, solidStyle, type Paint, type Palette } from './palette';

export const SEPARATORS = ['plain', 'block', 'arrow', 'round', 'slant'] as const;
export type Separator = (typeof SEPARATORS)[number];
export type Side = 'left' | 'right';

export interface Look {
  palette: Palette;
  separator: Separator;
  /** Each part is filled with its colour. */
  isSolid?: boolean;
  /** A format that holds for the clients that get this look in place of the first. */
  condition?: string;
}

/** A run of text on one background. */
export interface Block extends Paint {
  text: string;
  /** The background is a bright colour. */
  isSolid?: boolean;
}

export interface Placement {
  side: Side;
  /** It is at the left edge of the screen. */
  isFirst: boolean;
}

export interface PartContent {
  label: string;
  body: string;
  /** The label's; with no label, the body's. A name from the palette, or any colour of tmux's. */
  color: string;
  /** The whole part is on its colour. */
  isSolid?: boolean;
}

/** Powerline's glyphs. With a `joint`, the parts on the right touch, and each begins with it. */
const GLYPHS: Partial<Record<Separator, { open: string; close: string; joint?: string }>> = {
  round: { open: '\ue0b6', close: '\ue0b4' },
  slant: { open: '\ue0ba', close: '\ue0bc', joint: '\ue0ba' },
  arrow: { open: '\ue0b0', close: '\ue0b0', joint: '\ue0b2' },
};

/** The background of `status-style`: the theme's, unless the session has a style of its own. */
export const ON_BAR = 'bg=default';
export const GAP = `#[none ${ON_BAR}] `;

export const jointOf = ({ separator }: Look, { side }: Placement) =>
  side === 'right' ? GLYPHS[separator]?.joint : undefined;

/** Its words are separated by spaces, since a comma would end a branch of `#{?…}`. */
export const styleOf = (block: Omit<Block, 'text'>) =>
  `none ${block.isSolid ? solidStyle(block) : `fg=${block.foreground} bg=${block.background}`}`;

export const paint = (block: Block, before = '', after = '') =>
  `#[${styleOf(block)}]${before}${block.text}${after}`;

export const solidBlock = (palette: Palette, text: string, color: string): Block => ({
  ...solid(palette, color),
  text,
  isSolid: true,
});

/** A glyph in a block's colour. The terminal's background is no colour to draw in. */
function edge(glyph: string, { background }: Block, behind: string): string {
  const style = `#[none fg=${background} ${behind}]`;
  return background === 'default' ? GAP : style + glyph;
}

/** One or two blocks as one shape on the bar. At the edge of the screen, a pointed one begins square. */
export function shape({ separator }: Look, [first, second]: [Block, Block?], isFirst = false) {
  const glyphs = GLYPHS[separator];
  const inside = (end: string) =>
    second ? paint(first, end, ' ') + paint(second, ' ', end) : paint(first, end, end);
  if (!glyphs) return inside(' ');

  // An arrow begins with a notch, which is the bar pointing into it.
  const open = edge(glyphs.open, first, separator === 'arrow' ? `${ON_BAR} reverse` : ON_BAR);
  const close = edge(glyphs.close, second ?? first, ON_BAR);
  // A round end is padding enough.
  if (!glyphs.joint) return open + inside('') + close;
  return (isFirst ? '' : open) + inside(' ') + close;
}

/** The joint is drawn on whichever background the part before it has left, and it leaves its own. */
function joined({ palette, separator }: Look, joint: string, [first, second]: [Block, Block?]) {
  const start = (block: Block) => edge(joint, block, '');
  const end = `#[none bg=${(second ?? first).background}]`;
  if (second) {
    const label =
      separator === 'slant'
        ? `${paint(first, ' ', ' ')}#[none bg=${first.background}]${start(second)}`
        : paint(first, '', ' ');
    return start(first) + label + paint(second, ' ', ' ') + end;
  }
  // It has the background of the body before it, so a strip of the bar divides them.
  const strip = first.isSolid
    ? ''
    : `${start({ ...first, background: palette.bar })}#[bg=${palette.bar}]`;
  return strip + start(first) + paint(first, ' ', ' ') + end;
}

/** The background of a part's body. */
export const bodyBackground = ({ palette, separator }: Look) =>
  separator === 'plain' ? palette.bar : palette.surface;

/** Whether shapes need a cell of the bar between them. */
export const hasGaps = ({ separator }: Look) => separator === 'block' || separator === 'round';

/** A part with the gap or joint before it, so that an empty part leaves nothing behind. */
export function drawPart(look: Look, place: Placement, content: PartContent): string {
  const { palette, separator } = look;
  const { color } = content;
  const joinedText = [content.label, content.body].filter(Boolean).join(' ');
  const { label, body, isSolid } = look.isSolid
    ? { label: '', body: joinedText, isSolid: true }
    : content;
  const background = bodyBackground(look);
  const tinted = (text: string): Block => ({
    text,
    foreground: colorIn(palette, color),
    background,
  });
  const value: Block = { text: body, foreground: palette.text, background };
  if (separator === 'plain' && label) return paint(tinted(label), ' ', ' ') + paint(value, '', ' ');

  const blocks: [Block, Block?] = label
    ? [solidBlock(palette, label, color), value]
    : [isSolid ? solidBlock(palette, body, color) : tinted(body)];
  const joint = jointOf(look, place);
  if (joint) return joined(look, joint, blocks);
  const gap = hasGaps(look) && !place.isFirst ? GAP : '';
  return gap + shape(look, blocks, place.isFirst);
}
