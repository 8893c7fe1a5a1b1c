import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Form, Icons, Label, Sample } from '../../../streams/runtime/provider';
import {
  drawValue,
  labelText,
  LEVEL_COLORS,
  segmentPieces,
  type Level,
} from '../../../streams/runtime/segment';
import { Markup } from '../../../streams/text/markup';
import { colorIn, levelOfBadge } from './palette';
import { bodyBackground, drawPart, styleOf, type Look, type Place } from './shapes';

const SHORT_CELLS = 16;
const WORST_FIRST: readonly Level[] = ['critical', 'warn', 'good'];

export interface SegmentPart {
  source: ConfiguredProvider;
  /** Only this field is shown. */
  field?: string;
  form: Exclude<Form, 'alone'>;
}

/** With no label of its own, a part has its name: a script's, or a clock's. */
function defaultLabel({ source: { provider }, field }: SegmentPart, own?: Label): Label {
  const named = (name: string) => ({ plain: name.toUpperCase(), nerd: name.toUpperCase() });
  if (field && provider.partsFor) return named(field);
  return provider.segment.partLabel ?? own ?? named(provider.name);
}

/** The body in the theme's colours, where a badge is only coloured text; and its worst level. */
function recolored(body: Markup, look: Look, isStale: boolean) {
  const { palette } = look;
  const background = bodyBackground(look);
  // The terminal's 16 colours have no muted one that can be read on every background.
  const dim = isStale && palette.muted === palette.text ? ' dim' : '';
  const base = styleOf({ foreground: isStale ? palette.muted : palette.text, background }) + dim;
  const levels = new Set<Level>();
  const others: string[] = [];
  const markup = body.restyled((style) => {
    if (isStale || style.endsWith('-default')) return '';
    const level = levelOfBadge(style);
    if (!level && style !== 'default') others.push(style);
    if (level) levels.add(level);
    return (level ? `fg=${LEVEL_COLORS[level]}` : style)
      .replace(/(?<![=\w])default\b/g, base)
      .replace(/\bfg=default\b/g, `fg=${palette.text}`)
      .replace(/\bbg=default\b/g, `bg=${background}`)
      .replace(/(?<=\b[fb]g=)[a-z]+\b/g, (color) => colorIn(palette, color));
  });
  // A space looks the same in any text colour, and each change costs the terminal 19 bytes.
  const inner =
    others.length > 0
      ? `${markup.source}#[${base}]`
      : markup.source.replace(/##|#\[none [^[\]]*\](?= #\[|$)/g, (hit) =>
          hit === '##' ? hit : '',
        );
  const text = `#[${base}]${inner}`;
  return { text, level: WORST_FIRST.find((level) => levels.has(level)) };
}

/** Draws a provider's segment as a part. Its label takes the colour of the worst state in it. */
export function segmentPartDrawer(part: SegmentPart, look: Look, place: Place, icons: Icons) {
  const { source, field, form } = part;
  const { segment } = source.provider;
  // The part's padding serves as the first cell of a percentage, which only 100% needs.
  const width = segment.unit ? Math.max(0, (source.config.width ?? 0) - 1) : source.config.width;
  const config = { ...source.config, width };
  const pieces = segmentPieces(segment, config, icons, form);

  function bodyOf(sample: Sample): Markup {
    if (field) return drawValue(Object.hasOwn(sample.values, field) ? sample.values[field] : null);
    const body = pieces.body(sample);
    return body.source ? Markup.join([pieces.before(sample), body, pieces.after(sample)]) : body;
  }

  return (sample: Sample): string => {
    const body = bodyOf(sample).limited();
    if (!body.plain()) return '';
    const isStale = sample.stale ?? false;
    const isCut = form === 'short' && (field !== undefined || pieces.isUsers || !segment.shortens);
    const { text, level } = recolored(isCut ? body.shortened(SHORT_CELLS) : body, look, isStale);
    // A user's `format` has no badge, but its thresholds still apply.
    const state = level ?? (pieces.isUsers ? pieces.warning(sample) : undefined);
    const color = state ? LEVEL_COLORS[state] : (config.color ?? segment.color ?? 'blue');
    return drawPart(look, place, {
      label: labelText(defaultLabel(part, pieces.label(sample)), config, icons).source,
      // tmux 3.2 counts `##` as two cells. Before a digit, as in `#482`, one `#` is text too.
      body: text.replace(/(?<!#)##(?=\d)/g, '#'),
      color: isStale ? 'muted' : color,
    });
  };
}
