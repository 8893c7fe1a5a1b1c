import type { Catalog } from '../../../streams/runtime/catalog';
import { dig } from '../../../streams/text/json';
import { statusBackground } from '../../tmux/demand/contrast';
import { globalValue, SETTING_PREFIX, type Option } from '../../tmux/demand/options';
import { isAtLeast } from '../../tmux/link/server';
import type { Edits } from '../../tmux/overlay/edits';
import type { EditorInput } from '../feature';
import { coloringOf } from './coloring';
import type { Defaults } from './defaults';
import { forClient } from './formats';
import { layOut } from './layout';
import { palettesOf, type Palette } from './palette';
import { chosenLine } from './presets';
import { Pieces, tablesOfRow } from './published';
import { LINE_SETTINGS } from './settings';
import { stylesOf, usersStyles } from './styles';
import { userSide } from './user-parts';

/** A poll notices that these have been set, so that trying a theme needs no reload. */
const watching = (...keys: string[]) => keys.map((key) => SETTING_PREFIX + key);

/** The row that lists the windows. It is not the first if the user has added a blank row above it. */
function rowOfTabs(written: readonly Option[]): string {
  const rows = Math.max(
    1,
    ...written.map(({ name, value }) => (name === 'status' && Number(value)) || 1),
  );
  const names = Array.from({ length: rows }, (_, row) => `status-format[${row}]`);
  return names.find((name) => globalValue(written, name)?.includes('#{W')) ?? 'status-format[0]';
}

/** Draws the line in the chosen theme. tmux is asked for its defaults only if there is one. */
export async function lineEdits(
  input: EditorInput,
  catalog: Catalog,
  defaultsOf: () => Promise<Defaults>,
): Promise<Edits> {
  const { written, settings, server } = input;
  const line = chosenLine(settings);
  // Only tmux 3.6 and later know whether a client is light or dark.
  const most = isAtLeast(server.version, 3, 6) === false ? 1 : 2;
  const palettes = line ? palettesOf(line.theme, settings).slice(0, most) : [];
  const [palette] = palettes;
  if (!line || !palette || !settings.line) {
    const coloring = palette && coloringOf(palette, statusBackground(written));
    return { coloring, settings: watching('theme', 'preset') };
  }

  const defaults = await defaultsOf();
  const listed = [...line.left, ...line.right];
  const ownLeft = userSide('left', input, defaults, listed);
  const ownRight = userSide('right', input, defaults, listed);
  const pluginJobs = ownLeft.pluginJobs + ownRight.pluginJobs;
  const left = [...line.left, ...ownLeft.parts];
  const right = [pluginJobs, ...ownRight.parts, ...line.right].filter(Boolean);
  const design = [...Object.keys(LINE_SETTINGS), 'icons'].map((key) => dig(settings, key));
  const pieces = new Pieces(JSON.stringify([design, left, right, palettes]));
  const lookOf = (one: Palette) => ({
    palette: one,
    separator: line.separator,
    isSolid: settings.solid,
  });
  const looks = [lookOf(palette), ...palettes.slice(1).map(lookOf)] as const;
  const { format, tables } = layOut(
    { left, right },
    { catalog, settings, looks, pieces, tables: tablesOfRow('first') },
  );
  const styles: Record<string, string>[] = palettes.map(stylesOf);
  const kept = usersStyles(written, defaults);
  const styleNames = Object.keys(stylesOf(palette));
  return {
    values: new Map([
      [rowOfTabs(written), format],
      ...styleNames
        .filter((name) => !kept.includes(name))
        .map((name) => [name, forClient(styles.map((one) => one[name] ?? ''))] as const),
    ]),
    definitions: [...pieces.formats.values(), ...ownLeft.definitions, ...ownRight.definitions],
    names: pieces.names,
    tables,
    coloring: coloringOf(palette, palette.bar),
    settings: [
      ...watching('theme', 'preset', 'left', 'right', 'separator', 'line', 'icons'),
      ...styleNames,
      'status',
    ],
  };
}
