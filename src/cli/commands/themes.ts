import { looksOf } from '../../features/line/looks';
import { SEPARATORS } from '../../features/line/shapes';
import { FAMILIES, THEME_NAMES } from '../../features/line/themes';
import type { CommandSpec } from '../command';
import { sampleLine } from '../demo/sample-line';
import { configWithTheme, iconsOption, separatorOption, type LineFlags } from '../line-flags';
import { wantsColor } from '../output/color';
import { draw } from '../output/draw';
import { EXIT, print } from '../output/print';
import { hanging } from '../output/wrap';

const COLUMNS = { usual: 80, most: 120 };

export const themes: CommandSpec<Pick<LineFlags, 'separator' | 'icons'>> = {
  name: 'themes',
  arguments: '[theme]',
  completes: [...THEME_NAMES, ...Object.keys(FAMILIES)],
  summary: 'Draw a sample status line in each theme.',
  details: 'With a theme, it draws that one with each separator.',
  options: [separatorOption, iconsOption],
  example: 'statusd themes --separator round',
  async run([theme], flags) {
    const own = await configWithTheme(theme);
    const settings = { ...own.settings, icons: flags.icons ?? own.settings.icons };
    const config = { ...own, settings };
    const { separator: usual = settings.separator ?? 'plain' } = flags;
    const rows = theme
      ? (flags.separator ? [usual] : SEPARATORS).map((separator) => ({
          title: separator,
          name: theme,
          separator,
        }))
      : [...new Set([...THEME_NAMES, ...Object.keys(settings.themes)])].map((name) => ({
          title: name,
          name,
          separator: usual,
        }));
    const titleCells = Math.max(...rows.map(({ title }) => title.length));
    const columns = Math.min(process.stdout.columns || COLUMNS.usual, COLUMNS.most);

    for (const { title, name, separator } of rows) {
      for (const look of looksOf(name, separator, settings)) {
        const line = draw(sampleLine(title.padEnd(titleCells), look, config, columns));
        print(...(wantsColor() ? [line, ''] : [line.trim()]));
      }
    }
    const families = `These follow the terminal's light or dark mode: ${Object.keys(FAMILIES).join(', ')}.`;
    const name = theme ?? 'NAME';
    const next = `Try one with \`statusd demo --theme ${name}\`, and keep it with \`statusd setup --theme ${name}\`.`;
    print(...(theme ? [next] : [families, next]).flatMap((text) => hanging('', text)));
    return EXIT.ok;
  },
};
