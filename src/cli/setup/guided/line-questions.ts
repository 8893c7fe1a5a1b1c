import { withTmuxSettings } from '../../../daemon/config/from-tmux';
import type { Config } from '../../../daemon/config/parse';
import { looksOf } from '../../../features/line/looks';
import { DEFAULT_LINE } from '../../../features/line/presets';
import { THEME_NAMES } from '../../../features/line/themes';
import { SETTING_PREFIX } from '../../../tmux/demand/options';
import { sampleLine } from '../../demo/sample-line';
import { draw } from '../../output/draw';
import { choose, type Choice } from './choose';
import type { Preview, Settings } from './preview';

const SHAPES = '\ue0b6█\ue0b4 █\ue0b0';
const ICONS = '\ue725 \uf017 \uf07b';
const MOST_COLUMNS = 100;

const GLYPHS: Choice<Settings>[] = [
  { label: 'All of them', value: { separator: 'round', icons: 'nerd', 'tabs-icons': 'on' } },
  { label: 'Only the shapes', value: { separator: 'round', icons: 'plain', 'tabs-icons': 'off' } },
  {
    label: 'No, I see boxes or question marks',
    value: { separator: 'plain', icons: 'plain', 'tabs-icons': 'off' },
  },
];

const tabs = (style: string, number = 'left', divider = '') => ({
  'tabs-style': style,
  'tabs-number': number,
  'tabs-divider': divider,
});
const TAB_STYLES: Choice<Settings>[] = [
  { label: 'Two tones', value: tabs('two-tone') },
  { label: 'Two tones, with the number on the right', value: tabs('two-tone', 'right') },
  { label: 'Only the current tab is filled', value: tabs('current') },
  { label: 'Names with dots between', value: tabs('text', 'none', '•') },
];
const TAB_NAMES: Choice<Settings>[] = [
  { label: 'The project, the program or the ssh host', value: { 'tabs-names': 'smart' } },
  { label: 'The name that tmux gives it', value: { 'tabs-names': 'tmux' } },
];

function sampleOf(file: Config, settings: Settings): string[] {
  const options = Object.entries(settings).map(
    ([key, value]) => [SETTING_PREFIX + key, value] as const,
  );
  const config = withTmuxSettings(file, Object.fromEntries(options));
  const { theme = '', separator = 'plain' } = config.settings;
  const columns = Math.min(MOST_COLUMNS, (process.stdout.columns || 80) - 1);
  return looksOf(theme, separator, config.settings)
    .slice(0, 1)
    .flatMap((look) => ['', draw(sampleLine('main', look, config, columns))]);
}

/** Asks for the glyphs, the theme and the tabs. Each choice shows while it is highlighted. */
export async function askForLine(file: Config, preview: Preview | undefined): Promise<Settings> {
  const glyphs = await choose({
    title: `Do these look like a pill and an arrow, then a branch, a clock and a folder?  ${SHAPES}  ${ICONS} `,
    choices: GLYPHS,
  });
  const names = [...new Set([...THEME_NAMES, ...Object.keys(file.settings.themes)])];
  const themes = names.map((theme) => ({ label: theme, value: { theme } }));
  const present =
    preview?.before[`${SETTING_PREFIX}theme`] ?? file.settings.theme ?? DEFAULT_LINE.theme;
  const initial = themes.find(({ label }) => label.startsWith(present))?.value;

  let chosen: Settings = { line: 'on', ...glyphs };
  for (const question of [
    { title: 'Which theme?', choices: themes, initial },
    { title: 'Which tabs?', choices: TAB_STYLES },
    { title: 'What should a tab say, unless you have named its window?', choices: TAB_NAMES },
  ]) {
    const onHighlight = (value: Settings) => {
      preview?.show({ ...chosen, ...value });
      return sampleOf(file, { ...chosen, ...value });
    };
    chosen = { ...chosen, ...(await choose<Settings>({ ...question, onHighlight })) };
  }
  return chosen;
}
