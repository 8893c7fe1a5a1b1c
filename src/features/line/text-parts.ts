import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { of } from 'rxjs';
import { pathOf } from '../../../streams/runtime/place';
import type { Sample } from '../../../streams/runtime/provider';
import { ruleApplier } from '../../../streams/runtime/rules';
import { lastCells } from '../../../streams/text/cells';
import { Markup } from '../../../streams/text/markup';
import { printable, shorten } from '../../../streams/text/printable';
import { plainText, shortenSpans, span, withText, type Span } from '../../../streams/text/spans';
import { drawSpans } from './draw-spans';
import { localState } from './drawing';
import { formatSource } from './pane-format';
import type { Part, Position } from './part';
import type { PartSpec } from './part-spec';
import type { LineContext } from './published';
import { SHORT_CELLS } from './segment-part';
import { frameOf, labelOf, valueOfFormat } from './tmux-parts';

// Parts whose text comes from tmux, and that the daemon draws.

const PATH_CELLS = { short: 17, full: 32 };

type TextSpec = PartSpec & { format: string };
type Cut = (spans: readonly Span[]) => readonly Span[];

const asItIs: Cut = (spans) => spans;
const shortened: Cut = (spans) => shortenSpans(spans, SHORT_CELLS);

function stateReader(
  spec: TextSpec,
  context: LineContext,
  at: Position,
  cuts: Record<'short' | 'full', Cut>,
) {
  const applyRules = ruleApplier(spec.config);
  const label = labelOf(spec, context.settings.icons);
  const unlabelled = frameOf(spec, context, at).isSolid ? 'solid' : 'tinted';
  return (text: readonly Span[]) => {
    const { spans, level } = applyRules(text);
    if (!plainText(spans)) return null;
    const draw = (cut: Cut) =>
      context.looks.map((look) =>
        drawSpans(look, at, { spans: [label, ...cut(spans)], color: at.color, level, unlabelled }),
      );
    const drawing = { short: draw(cuts.short), full: draw(cuts.full), level };
    return localState(drawing, context.tables.fit);
  };
}

/** A format or the session's name, with thresholds, patterns or other rules for its text. */
export function ruledPart(spec: TextSpec, drawn: Part, context: LineContext, at: Position): Part {
  const stateOf = stateReader(spec, context, at, { short: shortened, full: asItIs });
  // The format is there, but never drawn, so that the names in it are in demand.
  const unfitted = drawn.unfitted.map((format) => `#{?0,${format},}`);
  const part = { name: spec.name, unfitted };
  if (spec.kind === 'session') {
    return { ...part, stateIn: (pane) => stateOf([span(pane?.tab?.sessionName ?? '')]) };
  }
  const reduce = ({ values: { text } }: Sample) =>
    typeof text === 'string' ? stateOf(Markup.parse(text).spans()) : null;
  const source = formatSource(valueOfFormat(spec.format, context));
  return { ...part, source: { ...source, id: `${at.index} ${source.id}`, reduce } };
}

export function pathPart(spec: TextSpec, context: LineContext, at: Position): Part {
  const home = resolve(homedir());
  const { folders } = context.settings.path ?? {};
  const changing =
    (change: (text: string) => string): Cut =>
    (spans) =>
      withText(spans, change(plainText(spans)));
  const lastFolders = (path: string) =>
    folders ? path.split('/').slice(-folders).join('/') || path : path;
  const stateOf = stateReader(spec, context, at, {
    short: changing((path) => shorten(basename(path) || path, PATH_CELLS.short)),
    full: changing((path) => lastCells(lastFolders(path), PATH_CELLS.full)),
  });

  function reduce({ values: { path } }: Sample) {
    if (typeof path !== 'string') return null;
    const shown = `${path}/`.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path;
    return stateOf([span(printable(shown))]);
  }

  return {
    name: 'path',
    isLocal: true,
    unfitted: context.looks.map(() => ''),
    source: {
      id: `path${at.index}`,
      provider: 'path',
      fields: [],
      scope: 'path',
      read: (place) => of({ values: { path: pathOf(place) } }),
      reduce,
    },
  };
}
