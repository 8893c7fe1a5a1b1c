import { Markup } from '../text/markup';
import { isBlank, levelOfRole, type Level, type Span } from '../text/spans';
import type { Icons, Sample, Segment } from './provider';
import { ruleApplier, rulesFor } from './rules';
import { fieldSpans, labelSpan, segmentPieces } from './segment';
import type { SegmentConfig } from './settings';

// Segments and fields as tmux markup, for the user's own formats.

/** Gives the tmux styles to draw with. */
export interface Colors {
  badge: (level: Level) => string;
  /** An empty result removes the style. */
  restyle: (style: string) => string;
}

/** Each sets its own background, so that it reads on a light bar, a dark one and tmux's green. */
const BADGES: Readonly<Record<Level, string>> = {
  good: 'fg=colour231,bg=colour28',
  warn: 'fg=colour16,bg=colour220',
  critical: 'fg=colour231,bg=colour160',
};

const WITHOUT_THEME: Colors = { badge: (level) => BADGES[level], restyle: (style) => style };

/** With `amongStyles`, each badge puts back the style that was in force before it. */
function markupOf(spans: readonly Span[], colors: Colors, amongStyles = true): Markup {
  return Markup.join(
    spans.map(({ text, role, style }) => {
      const [plain, level] = [Markup.text(text), levelOfRole(role)];
      if (style !== undefined) {
        const own = colors.restyle(style);
        return own ? Markup.join([Markup.style(own), plain]) : plain;
      }
      if (!level) return plain;
      const badge = plain.styled(colors.badge(level));
      return amongStyles ? badge.restoring() : badge;
    }),
  );
}

/** Draws `#{@name_field}`. */
export const drawField = (sample: Sample, field: string, colors = WITHOUT_THEME) =>
  markupOf(fieldSpans(sample, field), colors);

/** Draws `#{@name}`. */
export function segmentDrawer(
  segment: Segment<unknown>,
  config: SegmentConfig,
  icons: Icons,
  colors = WITHOUT_THEME,
): (sample: Sample) => Markup {
  const { isUsers, ...pieces } = segmentPieces(segment, config, icons, 'alone');
  const applyRules = ruleApplier(rulesFor(segment, config));
  const tint = config.color && colors.restyle(`fg=${config.color}`);

  function labelled(sample: Sample, body: Markup): Markup {
    const own = isUsers ? undefined : pieces.label(sample);
    const label = Markup.text(labelSpan(own, config, icons).text);
    if (!label.source) return tint ? body.within(tint) : body;
    if (!tint) return Markup.join([label, body], ' ');
    return Markup.join([label.within(tint), isUsers ? body : body.restoring()], ' ');
  }

  return (sample) => {
    const body = applyRules(pieces.body(sample), { level: pieces.warning(sample) }).spans;
    if (isBlank(body)) return Markup.empty;
    const inner = labelled(sample, markupOf(body, colors, isUsers));
    const drawn = Markup.join([
      markupOf(pieces.before(sample), colors),
      isUsers || tint ? inner : inner.restoring(),
      markupOf(pieces.after(sample), colors),
    ]);
    return sample.stale ? drawn.dimmed() : drawn;
  };
}
