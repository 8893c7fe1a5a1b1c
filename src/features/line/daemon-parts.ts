import { homedir } from 'node:os';
import { basename, resolve } from 'node:path';
import { of } from 'rxjs';
import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import { pathOf } from '../../../streams/runtime/place';
import type { Sample } from '../../../streams/runtime/provider';
import { segmentFields } from '../../../streams/runtime/segment';
import { lastCells } from '../../../streams/text/cells';
import { shortHash } from '../../../streams/text/hash';
import { Markup } from '../../../streams/text/markup';
import { printable, shorten } from '../../../streams/text/printable';
import type { Level } from '../../../streams/text/spans';
import { clickable, RANGES } from '../click-ranges';
import { drawSpans } from './draw-spans';
import { cellsOfMarkup, valueOf } from './formats';
import type { Part, PartState, Position } from './part';
import { FIT_TABLE } from './part-table';
import { VALUE_PREFIX, type LineContext } from './published';
import { segmentPartReader } from './segment-part';
import { drawPart } from './shapes';
import { builtInFrame } from './tmux-parts';

// The parts that the daemon draws. Their text is only ever looked up, so tmux never expands it.

const PATH_CELLS = { short: 17, full: 32 };

/** A part's markup in each look. */
interface Drawing {
  short: readonly string[];
  full: readonly string[];
  level?: Level;
}

function sizeOf({ short: [short = ''], full: [full = ''], level }: Drawing) {
  const fullCells = cellsOfMarkup(full);
  const shortCells = short === full ? fullCells : Math.min(fullCells, cellsOfMarkup(short));
  return { shortCells, fullCells, alarm: level === 'good' ? undefined : level };
}

/** Each text is named after its content, so that panes with the same branch share one. */
function localState(drawing: Drawing, wrap = (format: string) => format): PartState | null {
  if (!drawing.full[0]) return null;
  const texts: Record<string, string> = {};
  function show(text: string): string {
    const key = `text${shortHash(text)}`;
    texts[key] = text;
    return wrap(valueOf(FIT_TABLE + key));
  }
  return {
    ...sizeOf(drawing),
    short: drawing.short.map(show),
    full: drawing.full.map(show),
    texts,
  };
}

export function providerPart(
  name: string,
  { source, field }: { source: ConfiguredProvider; field?: string },
  { looks, pieces, settings }: LineContext,
  at: Position,
): Part {
  const { provider, config } = source;
  const range = source.origin === 'builtin' && RANGES.get(provider.name);
  const wrap = (format: string) => (range ? clickable(range, format) : format);
  const isOneNumber = provider.segment.gauge && !field && config.format === undefined;
  const readFull = segmentPartReader({ source, field, form: 'part' }, settings.icons);
  const readShort = segmentPartReader({ source, field, form: 'short' }, settings.icons);

  function draw(sample: Sample): Drawing {
    const spans = readFull(sample);
    const full = looks.map((look) => drawSpans(look, at, spans));
    const short = isOneNumber ? full : looks.map((look) => drawSpans(look, at, readShort(sample)));
    return { short, full, level: spans.level };
  }

  const read = pieces.read(source, field ? [field] : segmentFields(provider.segment, config));
  // An empty range draws nothing, but tells the `clicks` feature that the line has one.
  const part = { name, unfitted: looks.map(() => wrap('')), isLocal: provider.scope === 'path' };
  if (provider.scope !== 'global') {
    return { ...part, source: { ...read, reduce: (sample) => localState(draw(sample), wrap) } };
  }

  // Lower case, since capitals are slots in the format that names these.
  const keysOf = (form: string) =>
    looks.map((_, i) => `${name.toLowerCase()}-${at.index}-${form}${i}`);
  const keys = { full: keysOf('full'), short: keysOf(isOneNumber ? 'full' : 'short') };
  const show = (key: string) => wrap(valueOf(VALUE_PREFIX + key));
  const formats = { full: keys.full.map(show), short: keys.short.map(show) };
  // Both sources get each sample, which is drawn only once.
  let last: { sample: Sample; drawing: Drawing } | undefined;
  const drawingOf = (sample: Sample) =>
    (last?.sample === sample ? last : (last = { sample, drawing: draw(sample) })).drawing;
  return {
    ...part,
    source: {
      ...read,
      reduce(sample) {
        const drawing = drawingOf(sample);
        return drawing.full[0] ? { ...sizeOf(drawing), ...formats } : null;
      },
    },
    texts: {
      ...read,
      reduce: (sample) =>
        Object.fromEntries(
          (['short', 'full'] as const).flatMap((form) =>
            keys[form].map((key, i) => [key, drawingOf(sample)[form][i] ?? '']),
          ),
        ),
    },
  };
}

export function pathPart({ looks, settings }: LineContext, at: Position): Part {
  const home = resolve(homedir());
  const frame = builtInFrame('path', settings, looks[0], at);
  const draw = (text: string) =>
    looks.map((look) => drawPart(look, at, { ...frame, body: Markup.text(text).source }));

  function reduce({ values: { path } }: Sample): PartState | null {
    if (typeof path !== 'string') return null;
    const shown = printable(
      `${path}/`.startsWith(`${home}/`) ? `~${path.slice(home.length)}` : path,
    );
    const short = shorten(basename(shown) || shown, PATH_CELLS.short);
    return localState({ short: draw(short), full: draw(lastCells(shown, PATH_CELLS.full)) });
  }

  return {
    name: 'path',
    isLocal: true,
    unfitted: [],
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
