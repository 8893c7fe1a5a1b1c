import type { Catalog } from '../../../streams/runtime/catalog';
import { statusBackground } from '../../tmux/demand/contrast';
import { SETTING_PREFIX } from '../../tmux/demand/options';
import { isAtLeast } from '../../tmux/link/server';
import type { Edits } from '../../tmux/overlay/edits';
import type { EditorInput } from '../feature';
import { coloringOf } from './coloring';
import { forClient } from './formats';
import { layOut } from './layout';
import { palettesOf, type Palette } from './palette';
import { pluginJobs } from './user-parts';
import { chosenLine } from './presets';
import { Pieces } from './published';
import { stylesOf } from './styles';

/** A poll notices that these have been set, so that trying a theme needs no reload. */
const watching = (...keys: string[]) => keys.map((key) => SETTING_PREFIX + key);

/** Draws the line in the chosen theme. */
export function lineEdits(
  { written, settings, server: { version } }: EditorInput,
  catalog: Catalog,
): Edits {
  const line = chosenLine(settings);
  // Only tmux 3.6 and later know whether a client is light or dark.
  const most = isAtLeast(version, 3, 6) === false ? 1 : 2;
  const palettes = line ? palettesOf(line.theme, settings).slice(0, most) : [];
  const [palette] = palettes;
  if (!line || !palette || !settings.line) {
    const coloring = palette && coloringOf(palette, statusBackground(written));
    return { coloring, settings: watching('theme', 'preset') };
  }

  const right = [pluginJobs(written), ...line.right].filter(Boolean);
  const { icons, priority, session, path, time, date } = settings;
  const pieces = new Pieces(
    JSON.stringify([line, right, palettes, icons, priority, session, path, time, date]),
  );
  const lookOf = (one: Palette) => ({ palette: one, separator: line.separator });
  const looks = [lookOf(palette), ...palettes.slice(1).map(lookOf)] as const;
  const { format, tables } = layOut({ ...line, right }, { catalog, settings, looks, pieces });
  const styles: Record<string, string>[] = palettes.map(stylesOf);
  const themed = new Map([
    ['status-format[0]', format],
    ...Object.keys(stylesOf(palette)).map(
      (name) => [name, forClient(styles.map((one) => one[name] ?? ''))] as const,
    ),
  ]);
  return {
    values: themed,
    definitions: pieces.formats,
    names: pieces.names,
    tables,
    coloring: coloringOf(palette, palette.bar),
    settings: [
      ...watching('theme', 'preset', 'left', 'right', 'separator', 'line', 'icons'),
      ...themed.keys(),
    ],
  };
}
