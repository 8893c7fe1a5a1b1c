import type { Catalog } from '../../../streams/runtime/catalog';
import { dig } from '../../../streams/text/json';
import { statusBackground } from '../../tmux/demand/contrast';
import { SETTING_PREFIX } from '../../tmux/demand/options';
import { isAtLeast } from '../../tmux/link/server';
import type { Edits } from '../../tmux/overlay/edits';
import type { EditorInput } from '../feature';
import { coloringOf } from './coloring';
import type { Defaults } from './defaults';
import { forClient } from './formats';
import { layOut } from './layout';
import { colorOptions, lookForFewColors, looksOf } from './looks';
import { overridingOptions } from './part-spec';
import { chosenLine, listedParts } from './presets';
import { Pieces, tablesOfRow, type LineContext } from './published';
import { rowValues } from './rows';
import { LINE_SETTINGS } from './settings';
import { stylesOf, usersStyles } from './styles';
import { userSide } from './user-parts';

const TAB_KEYS = ['text', 'number', 'style', 'divider', 'icons', 'names'].map(
  (key) => `tabs-${key}`,
);

/** A poll notices that these have been set, so that trying a theme needs no reload. */
const watching = (...keys: string[]) => keys.map((key) => SETTING_PREFIX + key);

export interface LineSurroundings {
  catalog: Catalog;
  /** Called only if there is a theme, since it starts a process. */
  defaultsOf: () => Promise<Defaults>;
  /** Some attached client has only 8 colours. */
  hasFewColors?: boolean;
}

/** Draws the line in the chosen theme. */
export async function lineEdits(
  input: EditorInput,
  { catalog, defaultsOf, hasFewColors }: LineSurroundings,
): Promise<Edits> {
  const { written, settings, server } = input;
  const line = chosenLine(settings);
  // Only tmux 3.6 and later know whether a client is light or dark.
  const most = isAtLeast(server.version, 3, 6) === false ? 1 : 2;
  const [look, ...others] = line
    ? looksOf(line.theme, line.separator, settings).slice(0, most)
    : [];
  if (!line || !look) return { settings: watching('theme', 'preset') };
  const { palette } = look;
  if (!settings.line) {
    const coloring = coloringOf(palette, statusBackground(written));
    return { coloring, definitions: colorOptions(palette), settings: watching('theme', 'preset') };
  }

  const defaults = await defaultsOf();
  const ownLeft = userSide('left', input, defaults, listedParts(settings));
  const ownRight = userSide('right', input, defaults, listedParts(settings));
  const first = {
    left: [...line.left, ...ownLeft.parts],
    right: [ownLeft.pluginJobs + ownRight.pluginJobs, ...ownRight.parts, ...line.right].filter(
      Boolean,
    ),
  };
  const second = { left: settings.second_left ?? [], right: settings.second_right ?? [] };
  const looks: LineContext['looks'] = [
    look,
    ...others,
    ...(hasFewColors ? lookForFewColors(look) : []),
  ];
  const design = [...Object.keys(LINE_SETTINGS), 'icons'].map((key) => dig(settings, key));
  const pieces = new Pieces(JSON.stringify([design, first, looks]));
  const context = { catalog, written, settings, looks, pieces };
  const hasSsh = ({ left, right }: typeof second) => [...left, ...right].includes('ssh');
  const main = layOut(
    { ...first, hasTabs: true, hasSshElsewhere: hasSsh(second) },
    { ...context, tables: tablesOfRow('first') },
  );
  const more =
    second.left.length + second.right.length > 0
      ? [
          layOut(
            { ...second, hasTabs: false, hasSshElsewhere: hasSsh(first) },
            { ...context, tables: tablesOfRow('second') },
          ),
        ]
      : [];
  const rows = rowValues(
    written,
    [main.format, ...more.map(({ format }) => format)],
    settings.gap,
    pieces.define,
  );

  const styles = looks.map((one): Record<string, string> => stylesOf(one.palette));
  const styleNames = Object.keys(stylesOf(palette));
  const kept = usersStyles(written, defaults);
  const styleValues = styleNames
    .filter((name) => !kept.includes(name))
    .map(
      (name) =>
        [
          name,
          forClient(
            looks,
            styles.map((one) => one[name] ?? ''),
          ),
        ] as const,
    );
  return {
    values: new Map([...rows, ...styleValues]),
    definitions: [
      ...pieces.formats.values(),
      ...colorOptions(palette),
      ...ownLeft.definitions,
      ...ownRight.definitions,
    ],
    names: pieces.names,
    tables: [main, ...more].flatMap(({ tables }) => tables),
    coloring: coloringOf(palette, palette.bar),
    settings: [
      ...watching(
        'theme',
        'preset',
        'left',
        'right',
        'separator',
        'line',
        'icons',
        'gap',
        'solid',
        ...TAB_KEYS,
      ),
      ...styleNames,
      ...overridingOptions(listedParts(settings), catalog),
      'status',
      'status-position',
    ],
  };
}
