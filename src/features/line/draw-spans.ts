import { LEVEL_COLORS } from '../../../streams/runtime/segment';
import { legible } from '../../../streams/text/colors';
import { Markup } from '../../../streams/text/markup';
import { levelOfRole, plainText, type Span } from '../../../streams/text/spans';
import { colorIn, LEAST_CONTRAST } from './palette';
import type { PartSpans } from './segment-part';
import { bodyBackground, drawPart, styleOf, type Look, type Placement } from './shapes';

/** Style words that would move or hide the rest of the line. */
const LAYOUT_WORD = /^(?:(?:align|fill|list)=|(?:nolist|ignore|(?:push|pop|set)-default)$)/;

/** A style that a user wrote, in the palette's colours. `default` means the part's own style. */
function inPalette(style: string, look: Look, base: string): string {
  const defaults = { fg: look.palette.text, bg: bodyBackground(look) };
  const words = style.split(/[\s,]+/).filter((word) => word && !LAYOUT_WORD.test(word));
  return words
    .map((word) => {
      const [key, color = ''] = word.split('=');
      if (key !== 'fg' && key !== 'bg') return word === 'default' ? base : word;
      return `${key}=${color === 'default' ? defaults[key] : colorIn(look.palette, color)}`;
    })
    .join(' ');
}

/** The style, with a text colour that can be read on its background. */
function madeLegible(style: string, look: Look): string {
  const last = (key: string) =>
    style
      .split(' ')
      .findLast((word) => word.startsWith(key))
      ?.slice(3);
  const [foreground, background] = [last('fg='), last('bg=')];
  if (!foreground && !background) return style;
  const own = foreground ?? look.palette.text;
  const color = legible(own, [background ?? bodyBackground(look)], LEAST_CONTRAST.text);
  return color === own ? style : `${style} fg=${color}`;
}

/** A level is coloured text here, not a badge. A stale body is all muted. */
function drawBody(
  { spans, isStale, hasForeignColors }: PartSpans,
  look: Look,
  color: string,
): Markup {
  const { palette } = look;
  // The terminal's 16 colours have no muted one that can be read on every background.
  const dim = isStale && palette.muted === palette.text ? ' dim' : '';
  const foreground = isStale ? palette.muted : colorIn(palette, color);
  const base = styleOf({ foreground, background: bodyBackground(look) }) + dim;
  let isColored = false;

  function styleBefore({ text, role, style }: Span): string {
    const level = levelOfRole(role);
    if (isStale) return '';
    if (style !== undefined) {
      const own = inPalette(style, look, base);
      return hasForeignColors && style !== 'default' ? madeLegible(own, look) : own;
    }
    // A space looks the same in any text colour, and each change costs the terminal 19 bytes.
    if (!level && !(isColored && text.trim())) return '';
    isColored = level !== undefined;
    return level ? `fg=${palette[LEVEL_COLORS[level]]}` : base;
  }

  // A text that was cut leaves its later styles behind, and they would count towards the limit.
  const drawn = spans.slice(0, spans.findLastIndex(({ text }) => text) + 1);
  const pieces = drawn.flatMap((one) => {
    const style = styleBefore(one);
    return style ? [Markup.style(style), Markup.text(one.text)] : Markup.text(one.text);
  });
  const body = Markup.join([Markup.style(base), ...pieces]).limited();
  const hasOwnStyles = spans.some(({ style }) => style !== undefined);
  return hasOwnStyles ? Markup.join([body, Markup.style(base)]) : body;
}

/** A part in its shape. Its label takes the colour of its level. */
export function drawSpans(look: Look, place: Placement, part: PartSpans): string {
  const { spans, color, level } = part;
  if (spans.length === 0) return '';
  const isLabel = ({ role }: Span) => role === 'label';
  const body = spans.filter((one) => !isLabel(one));
  const label = Markup.text(plainText(spans.filter(isLabel))).source;
  const unlabelled = label ? undefined : part.unlabelled;
  const isSolid = look.isSolid === true || unlabelled === 'solid';
  // No other colour is sure to be legible on the part's own.
  const drawn = isSolid
    ? Markup.text(plainText(body)).limited()
    : drawBody({ ...part, spans: body }, look, unlabelled ? color : 'text');
  return drawPart(look, place, {
    label,
    body: drawn.source,
    color: level ? LEVEL_COLORS[level] : color,
    isSolid,
  });
}
