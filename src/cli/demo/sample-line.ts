import { iconOf } from '../../../streams/providers/program/icons';
import type { ConfiguredProvider } from '../../../streams/runtime/catalog';
import type { Values } from '../../../streams/runtime/provider';
import { Markup } from '../../../streams/text/markup';
import type { Config } from '../../daemon/config/parse';
import { fitLine } from '../../features/line/fit';
import { cellsOfMarkup } from '../../features/line/formats';
import { drawSpans } from '../../features/line/draw-spans';
import { OWN_PARTS } from '../../features/line/part-spec';
import { segmentPartReader } from '../../features/line/segment-part';
import { drawPart, hasGaps, ON_BAR, type Look } from '../../features/line/shapes';
import { WIDEST_LAYOUT, type TabKind } from '../../features/line/tab-layouts';
import { dividerOf, drawTab } from '../../features/line/tab-shapes';
import { frameOf } from '../../features/line/tmux-parts';

/** From the part that is kept longest. */
const SAMPLES: Readonly<Record<string, Values>> = {
  git: { root: '/', branch: 'main', unstaged: 2 },
  ci: { state: 'failure', failed: 1, passed: 3 },
  pr: { number: 482, state: 'open' },
  cpu: { usage: 12 },
  memory: { percent: 41 },
};
const TABS: readonly [TabKind, string, string][] = [
  ['current', 'vim', ''],
  ['other', 'sh', ''],
  ['urgent', 'make', ' ?'],
];
const RIGHT = { side: 'right', isFirst: false } as const;

/** A line with made-up values, drawn by the code that draws the real one. `title` is its session. */
export function sampleLine(
  title: string,
  look: Look,
  { settings, sources }: Config,
  columns: number,
): Markup {
  const { palette } = look;
  const first = { side: 'left', isFirst: true } as const;
  const frame = frameOf(
    { ...OWN_PARTS.session, config: settings.session ?? {} },
    { settings, looks: [look] },
    { ...first, color: settings.session?.color ?? OWN_PARTS.session.color },
  );
  const session = { ...frame, body: `#[bold]${Markup.text(title).source}` };
  const style = { look, tabs: settings.tabs, layout: WIDEST_LAYOUT };
  const tabs = TABS.map(([kind, program, signs], i) => {
    const icon = settings.tabs.icons ? `${iconOf([program], settings.tabs.programs)} ` : '';
    return drawTab(style, kind, {
      number: `${i + 1}`,
      name: Markup.text(icon + program).source,
      signs,
    });
  });
  const bar = `#[none bg=${palette.bar}]`;
  const left = [
    drawPart(look, first, session),
    hasGaps(look) ? `${bar} ` : '',
    tabs.join(dividerOf(style)),
  ].join('');

  const draw = (source: ConfiguredProvider, values: Values) =>
    drawSpans(look, RIGHT, segmentPartReader({ source, form: 'part' }, settings.icons)({ values }));
  const parts = Object.entries(SAMPLES).flatMap(([name, values]) => {
    const source = sources.find(({ provider, problem }) => provider.name === name && !problem);
    return source ? draw(source, values) : [];
  });
  const sizes = parts.map(cellsOfMarkup).map((cells) => ({ shortCells: cells, fullCells: cells }));
  const { forms } = fitLine(sizes, [{ cells: cellsOfMarkup(left) }], columns);
  const right = parts.filter((_, i) => forms[i]).join('');
  const room = Math.max(0, columns - cellsOfMarkup(left + right));
  // In tmux, `default` is the bar and the other tabs' text.
  const line = (left + bar + ' '.repeat(room) + right).replaceAll(
    '#[default]',
    `#[none fg=${palette.muted} ${ON_BAR}]`,
  );
  return Markup.parse(line.replaceAll(ON_BAR, `bg=${palette.bar}`));
}
