import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Form, Icons, Label, Sample } from '../../../streams/runtime/provider';
import { fieldSpans, labelSpan, segmentPieces } from '../../../streams/runtime/segment';
import {
  isBlank,
  plainText,
  shortenSpans,
  worstLevel,
  type Level,
  type Span,
} from '../../../streams/text/spans';

const SHORT_CELLS = 16;

/** What a part says, before it has a palette or a shape. With no spans, it does not apply. */
export interface PartSpans {
  spans: readonly Span[];
  /** The label's colour while the part has no level. */
  color: string;
  /** The worst state in it. */
  level?: Level;
  isStale?: boolean;
}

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

/** Turns a provider's samples into a part. A stale part has no level, so it is never green. */
export function segmentPartReader(part: SegmentPart, icons: Icons) {
  const { source, field, form } = part;
  const { segment } = source.provider;
  // The part's padding serves as the first cell of a percentage, which only 100% needs.
  const width = segment.unit ? Math.max(0, (source.config.width ?? 0) - 1) : source.config.width;
  const config = { ...source.config, width };
  const pieces = segmentPieces(segment, config, icons, form);
  const color = config.color ?? segment.color ?? 'blue';
  const isCut = form === 'short' && (field !== undefined || pieces.isUsers || !segment.shortens);

  function bodyOf(sample: Sample): readonly Span[] {
    if (field) return fieldSpans(sample, field);
    const body = pieces.body(sample);
    return isBlank(body) ? [] : [...pieces.before(sample), ...body, ...pieces.after(sample)];
  }

  return (sample: Sample): PartSpans => {
    const body = bodyOf(sample);
    if (!plainText(body)) return { spans: [], color };
    const spans = [
      labelSpan(defaultLabel(part, pieces.label(sample)), config, icons),
      ...(isCut ? shortenSpans(body, SHORT_CELLS) : body),
    ];
    if (sample.stale) return { spans, color: 'muted', isStale: true };
    // A user's `format` has no span with a level, but its thresholds still apply.
    const level = worstLevel(body) ?? (pieces.isUsers ? pieces.warning(sample) : undefined);
    return { spans, color, level };
  };
}
