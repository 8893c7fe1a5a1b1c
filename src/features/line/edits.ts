import type { Catalog } from '../../../streams/runtime/catalog';
import { statusBackground } from '../../tmux/demand/contrast';
import type { Extension } from '../../tmux/demand/demand';
import { SETTING_PREFIX, type Option } from '../../tmux/demand/options';
import { isAtLeast, type Server } from '../../tmux/link/server';
import { coloringOf } from './coloring';
import { forClient } from './formats';
import { layOut } from './layout';
import { palettesOf, type Palette } from './palette';
import { pluginJobs } from './plugin-jobs';
import { chosenLine } from './presets';
import { Pieces, type LineContext } from './published';
import { stylesOf } from './styles';
import { LINE_OPTION, takeOver } from './takeover';

/** A poll notices that these have been set, so that trying a theme needs no reload. */
const watching = (...keys: string[]) => keys.map((key) => SETTING_PREFIX + key);

/** Draws the line in the chosen theme. With none, it gives the user's own line back. */
export function lineExtension(
  options: readonly Option[],
  catalog: Catalog,
  settings: LineContext['settings'],
  { version }: Server,
): Extension {
  const line = chosenLine(settings);
  // Only tmux 3.6 and later know whether a client is light or dark.
  const most = isAtLeast(version, 3, 6) === false ? 1 : 2;
  const palettes = line ? palettesOf(line.theme, settings).slice(0, most) : [];
  const [palette] = palettes;
  if (!line || !palette || !settings.line) {
    const restored = takeOver(options, new Map(), new Map());
    const coloring = palette && coloringOf(palette, statusBackground(restored.options));
    return { ...restored, coloring, settings: watching('theme', 'preset') };
  }

  const right = [pluginJobs(options), ...line.right].filter(Boolean);
  const { icons, priority, session, path, time, date } = settings;
  const pieces = new Pieces(
    JSON.stringify([line, right, palettes, icons, priority, session, path, time, date]),
  );
  const lookOf = (one: Palette) => ({ palette: one, separator: line.separator });
  const looks = [lookOf(palette), ...palettes.slice(1).map(lookOf)] as const;
  const { format, tables } = layOut({ ...line, right }, { catalog, settings, looks, pieces });
  const styles: Record<string, string>[] = palettes.map(stylesOf);
  const themed = new Map([
    [LINE_OPTION, format],
    ...Object.keys(stylesOf(palette)).map(
      (name) => [name, forClient(styles.map((one) => one[name] ?? ''))] as const,
    ),
  ]);
  return {
    ...takeOver(options, themed, pieces.formats),
    names: pieces.names,
    tables,
    coloring: coloringOf(palette, palette.bar),
    settings: [
      ...watching('theme', 'preset', 'left', 'right', 'separator', 'line', 'icons'),
      ...themed.keys(),
    ],
  };
}
