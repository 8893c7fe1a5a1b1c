import type { Sample } from '../../../streams/runtime/provider';
import { segmentFields } from '../../../streams/runtime/segment';
import { span } from '../../../streams/text/spans';
import { clickable, paneRange, RANGES } from '../click-ranges';
import { culpritIn, withCulprit } from './culprit';
import { drawSpans } from './draw-spans';
import { localState, stateOf, type Drawing } from './drawing';
import type { Part, Position } from './part';
import { clickOf, type PartSpec } from './part-spec';
import type { LineContext } from './published';
import { segmentPartReader, type PartSpans } from './segment-part';

type ProviderSpec = PartSpec & { kind: 'provider' };

export const fieldsOf = ({ source: { provider, config }, field }: ProviderSpec) =>
  field ? [field] : segmentFields(provider.segment, config);

const followedBy = (part: PartSpans, text: string | undefined): PartSpans =>
  text ? { ...part, spans: [...part.spans, span(` ${text}`)] } : part;

/** A provider's segment, or one of its fields. */
export function providerPart(
  spec: ProviderSpec,
  { looks, pieces, settings, tables }: LineContext,
  at: Position,
): Part {
  const { name, source, field } = spec;
  const { provider, config } = source;
  const hasOwnClick = clickOf(spec) !== undefined;
  const usualRange =
    source.origin === 'builtin' && !hasOwnClick ? RANGES.get(provider.name) : undefined;
  const isOneNumber = provider.segment.gauge && !field && config.format === undefined;
  const readFull = segmentPartReader({ ...spec, color: at.color, form: 'part' }, settings.icons);
  const readShort = segmentPartReader({ ...spec, color: at.color, form: 'short' }, settings.icons);

  function draw(sample: Sample): Drawing {
    const spans = readFull(sample);
    const culprit = spans.level === 'critical' ? culpritIn(sample) : undefined;
    const inLooks = (part: PartSpans) => looks.map((look) => drawSpans(look, at, part));
    const full = inLooks(followedBy(spans, [culprit?.name, culprit?.window].join(' ').trim()));
    const short =
      isOneNumber && !culprit ? full : inLooks(followedBy(readShort(sample), culprit?.name));
    const range = culprit?.pane && !hasOwnClick ? paneRange(culprit.pane) : usualRange;
    return { short, full, level: spans.level, range };
  }

  const plain = pieces.read(source, fieldsOf(spec));
  const read = field ? plain : withCulprit(plain, { ...config, ...spec.config });
  // An empty range draws nothing, but tells the `clicks` feature that the line has one.
  const unfitted = looks.map(() => (usualRange || read !== plain ? clickable('', '') : ''));
  const part = { name, unfitted, isLocal: provider.scope === 'path' };
  if (provider.scope !== 'global') {
    return {
      ...part,
      source: { ...read, reduce: (sample) => localState(draw(sample), tables.fit) },
    };
  }

  // Lower case, since capitals are slots in the format that names these.
  const keyOf = (form: string, look: number) => `${name.toLowerCase()}-${at.index}-${form}${look}`;
  // Both sources get each sample, which is drawn only once.
  let last: { sample: Sample; drawing: Drawing } | undefined;
  const drawingOf = (sample: Sample) =>
    (last?.sample === sample ? last : (last = { sample, drawing: draw(sample) })).drawing;
  function textsOf({ short, full }: Drawing) {
    const forms: Record<string, readonly string[]> =
      short[0] === full[0] ? { full } : { short, full };
    return Object.fromEntries(
      Object.entries(forms).flatMap(([form, texts]) =>
        texts.map((text, look) => [keyOf(form, look), text]),
      ),
    );
  }
  return {
    ...part,
    source: {
      ...read,
      reduce: (sample) =>
        stateOf(drawingOf(sample), (form, look) => tables.texts + keyOf(form, look)),
    },
    texts: { ...read, reduce: (sample) => textsOf(drawingOf(sample)) },
  };
}
