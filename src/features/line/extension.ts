import type { Catalog } from '../../../streams/runtime/catalog';
import { statusBackground } from '../../tmux/demand/contrast';
import type { Extension } from '../../tmux/demand/demand';
import { SETTING_PREFIX, type Option } from '../../tmux/demand/options';
import { coloringOf } from './coloring';
import { when } from './formats';
import { layOut } from './layout';
import { palettesOf } from './palette';
import type { LineContext } from './parts';
import { pluginJobs } from './plugin-jobs';
import { chosenLine } from './presets';
import { Pieces } from './published';
import { stylesOf } from './styles';
import { LINE_OPTION, takeOver } from './takeover';

/** A poll notices that these have been set, so that trying a theme needs no reload. */
const watching = (...keys: string[]) => keys.map((key) => SETTING_PREFIX + key);

/** Before tmux 3.6, and in a terminal that does not tell, `client_theme` is empty. */
const forClient = ([dark = '', light = dark]: readonly string[]) =>
  light === dark ? dark : when('#{==:#{client_theme},light}', light, dark);

/** Draws the line in the chosen theme. With none, it gives the user's own line back. */
export function lineExtension(
  options: readonly Option[],
  catalog: Catalog,
  settings: LineContext['settings'],
): Extension {
  const line = chosenLine(settings);
  const palettes = line ? palettesOf(line.theme, settings) : [];
  const [palette] = palettes;
  if (!line || !palette || !settings.line) {
    const restored = takeOver(options, new Map(), new Map());
    const coloring = palette && coloringOf(palette, statusBackground(restored.options));
    return { ...restored, coloring, settings: watching('theme', 'preset') };
  }

  const right = [pluginJobs(options), ...line.right].filter(Boolean);
  const pieces = new Pieces(JSON.stringify([line, palettes, settings.icons]));
  const lines = palettes.map((one) => {
    const look = { palette: one, separator: line.separator };
    return layOut({ left: line.left, right }, { catalog, settings, look, pieces });
  });
  const styles: Record<string, string>[] = palettes.map(stylesOf);
  const themed = new Map([
    [LINE_OPTION, forClient(lines)],
    ...Object.keys(stylesOf(palette)).map(
      (name) => [name, forClient(styles.map((one) => one[name] ?? ''))] as const,
    ),
  ]);
  return {
    ...takeOver(options, themed, pieces.formats),
    names: pieces.names,
    coloring: coloringOf(palette, palette.bar),
    settings: [
      ...watching('theme', 'preset', 'left', 'right', 'separator', 'line', 'icons'),
      ...themed.keys(),
    ],
  };
}
