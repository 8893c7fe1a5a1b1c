import stringWidth from 'string-width';
import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Values } from '../../../streams/runtime/provider';
import { Markup } from '../../../streams/text/markup';
import type { Config } from '../../daemon/config/parse';
import { solid } from '../../features/line/palette';
import { builtInContent } from '../../features/line/parts';
import { drawSpans } from '../../features/line/draw-spans';
import { segmentPartReader } from '../../features/line/segment-part';
import { drawPart, hasGaps, type Look } from '../../features/line/shapes';
import { tabDrawers } from '../../features/line/tabs';

/** From the part that is kept longest. */
const SAMPLES: Readonly<Record<string, Values>> = {
  git: { root: '/', branch: 'main', unstaged: 2 },
  ci: { state: 'failure', failed: 1, passed: 3 },
  pr: { number: 482, state: 'open' },
  cpu: { usage: 12 },
  memory: { percent: 41 },
};
const RIGHT = { side: 'right', isFirst: false } as const;

const widthOf = (markup: string) => stringWidth(Markup.parse(markup).plain());

/** A line with made-up values, drawn by the code that draws the real one. `title` is its session. */
export function sampleLine(
  title: string,
  look: Look,
  { settings, sources }: Config,
  columns: number,
): Markup {
  const { palette } = look;
  const first = { side: 'left', isFirst: true } as const;
  const session = builtInContent(
    'session',
    { settings, look },
    first,
    `#[bold]${Markup.text(title).source}`,
  );
  const tabs = tabDrawers(look);
  const bar = `#[none bg=${palette.bar}]`;
  const left = [
    drawPart(look, first, session),
    hasGaps(look) ? `${bar} ` : '',
    tabs.current('1 vim'),
    tabs.other('2 sh '),
    tabs.urgent('3 make ?', solid(palette, 'yellow')),
  ].join('');

  const draw = (source: ConfiguredProvider, values: Values) =>
    drawSpans(look, RIGHT, segmentPartReader({ source, form: 'part' }, settings.icons)({ values }));
  const parts = Object.entries(SAMPLES).flatMap(([name, values]) => {
    const source = sources.find(({ provider, problem }) => provider.name === name && !problem);
    return source ? draw(source, values) : [];
  });
  const room = () => columns - widthOf(left + parts.join(''));
  while (parts.length > 0 && room() < 0) parts.pop();
  return Markup.parse(left + bar + ' '.repeat(Math.max(0, room())) + parts.join(''));
}
