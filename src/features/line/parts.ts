import { hasRules } from '../../../streams/runtime/rules';
import { jobsIn } from '../../tmux/demand/jobs';
import { clickable } from '../click-ranges';
import type { Part, PartState, Position } from './part';
import { clickOf, clickRangeOf, type PartSpec } from './part-spec';
import { providerPart } from './provider-part';
import type { LineContext } from './published';
import { pathPart, ruledPart } from './text-parts';
import { formatPart, modeParts, sessionPart } from './tmux-parts';

function withRange(part: Part, range: string): Part {
  const wrap = (formats: readonly string[]) => formats.map((format) => clickable(range, format));
  const wrapState = (state: PartState) => ({
    ...state,
    short: wrap(state.short),
    full: wrap(state.full),
  });
  const { unfitted, source, stateIn } = part;
  return {
    ...part,
    unfitted: wrap(unfitted),
    stateIn:
      stateIn &&
      ((pane) => {
        const state = stateIn(pane);
        return state && wrapState(state);
      }),
    source: source && {
      ...source,
      reduce(sample) {
        const state = source.reduce(sample);
        return state && wrapState(state);
      },
    },
  };
}

function partFor(
  spec: Exclude<PartSpec, { kind: 'mode' }>,
  context: LineContext,
  at: Position,
): Part {
  if (spec.kind === 'provider') return providerPart(spec, context, at);
  if (spec.kind === 'path') return pathPart(spec, context, at);
  const drawn =
    spec.kind === 'session' ? sessionPart(spec, context, at) : formatPart(spec, context, at);
  // Only tmux has a job's output.
  const isRuled = hasRules(spec.config) && jobsIn(spec.format).length === 0;
  return isRuled ? ruledPart(spec, drawn, context, at) : drawn;
}

/** Only `mode` is more than one part. */
export function partsFor(spec: PartSpec, context: LineContext, at: Position): Part[] {
  if (spec.kind === 'mode') return modeParts(context, at);
  const part = partFor(spec, context, at);
  return [clickOf(spec) ? withRange(part, clickRangeOf(spec)) : part];
}
