import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Form, Icons, Label, Sample } from '../../../streams/runtime/provider';
import { fieldSpans, labelSpan, numberOf, segmentPieces } from '../../../streams/runtime/segment';
import { ruleApplier, rulesFor, type TextRules } from '../../../streams/runtime/rules';
import type { PartConfig } from '../../../streams/runtime/settings';
import {
  isBlank,
  plainText,
  shortenSpans,
  span,
  withText,
  type Level,
  type Span,
} from '../../../streams/text/spans';

export const SHORT_CELLS = 16;

/** What a part says, before it has a palette or a shape. With no spans, it does not apply. */
export interface PartSpans {
  spans: readonly Span[];
  /** The label's colour while the part has no level. */
  color: string;
  /** The worst state in it. */
  level?: Level;
  isStale?: boolean;
  /** The colours in its styles are to be made legible. */
  hasForeignColors?: boolean;
  /** With no label, the text has the part's colour, or that colour as its background. */
  unlabelled?: 'tinted' | 'solid';
}

export interface SegmentPart {
  source: ConfiguredProvider;
  /** Only this field is shown. */
  field?: string;
  /** From `[part.NAME]`. It overrides the provider's config. */
  config?: PartConfig;
  color?: string;
  form: Exclude<Form, 'alone'>;
}

/** With no label of its own, a part has its name: a script's, or a clock's. */
function defaultLabel({ source: { provider }, field }: SegmentPart, own?: Label): Label {
  const named = (name: string) => ({ plain: name.toUpperCase(), nerd: name.toUpperCase() });
  if (field && provider.partsFor) return named(field);
  return provider.segment.partLabel ?? own ?? named(provider.name);
}

/** A gauge's thresholds are for its own field, and not for the provider's others. */
function rulesOf({ source: { provider, config }, field, config: own }: SegmentPart): TextRules {
  const { segment } = provider;
  if (!field) return rulesFor(segment, { ...config, ...own });
  const { warn, critical } = config;
  return {
    ...rulesFor(segment, config),
    ...(field === segment.gauge?.field && { warn, critical }),
    ...own,
  };
}

/** Turns a provider's samples into a part. A stale part has no level, so it is never green. */
export function segmentPartReader(part: SegmentPart, icons: Icons) {
  const { source, field, form } = part;
  const { segment } = source.provider;
  // The part's padding serves as the first cell of a percentage, which only 100% needs.
  const width = segment.unit ? Math.max(0, (source.config.width ?? 0) - 1) : source.config.width;
  const config = { ...source.config, ...part.config, width };
  const pieces = segmentPieces(segment, config, icons, form);
  const applyRules = ruleApplier(rulesOf(part));
  const color = part.color ?? config.color ?? segment.color ?? 'blue';
  const unlabelled = config.color === undefined ? undefined : 'tinted';
  const isCut = form === 'short' && (field !== undefined || pieces.isUsers || !segment.shortens);

  function ruled(sample: Sample) {
    if (field) {
      const lowIsBad =
        field === segment.gauge?.field ? (segment.gauge.lowIsBad ?? false) : undefined;
      return applyRules(fieldSpans(sample, field), { number: numberOf(sample, field), lowIsBad });
    }
    const body = pieces.body(sample);
    // A user's `format` has no span with a level, but its thresholds still apply.
    const { spans, level } = applyRules(body, {
      level: pieces.isUsers ? pieces.warning(sample) : undefined,
    });
    return {
      level,
      spans: isBlank(spans) ? [] : [...pieces.before(sample), ...spans, ...pieces.after(sample)],
    };
  }

  /** The rules have judged the full text, so they only rename and cut a shorter one. */
  const applyToShorter = ruleApplier({ rename: config.rename, max_length: config.max_length });
  function shorterBody(sample: Sample, level: Level | undefined): Span[] | undefined {
    const shorter = field ? undefined : segment.shorter?.(sample);
    if (!shorter) return undefined;
    const { spans } = applyToShorter(pieces.body(shorter));
    const body = level && !pieces.isUsers ? [span(plainText(spans), level)] : spans;
    return [...pieces.before(sample), ...body, ...pieces.after(sample)];
  }

  function cut(spans: readonly Span[]): readonly Span[] {
    const short = segment.abbreviate?.(plainText(spans));
    return shortenSpans(short ? withText(spans, short) : spans, SHORT_CELLS);
  }

  return (sample: Sample): PartSpans => {
    const { spans: body, level } = ruled(sample);
    if (!plainText(body)) return { spans: [], color };
    const spans = [
      labelSpan(defaultLabel(part, pieces.label(sample)), config, icons),
      ...(isCut ? cut(shorterBody(sample, level) ?? body) : body),
    ];
    return sample.stale
      ? { spans, color: 'muted', isStale: true }
      : { spans, color, level, unlabelled, hasForeignColors: segment.hasForeignColors };
  };
}
