import { COLOR_OPTIONS, isGlobal, type Option } from '../../tmux/demand/options';
import { isUsersValue, type Defaults } from './defaults';
import { when } from './formats';
import { filled, type Palette } from './palette';

type Styles = Record<(typeof COLOR_OPTIONS)[number] | 'status-style', string>;

/** The colours of the bar are the theme's, whatever the user has set. */
export const isOtherStyle = (name: string) =>
  !name.startsWith('status-') && COLOR_OPTIONS.some((one) => one === name);

/** The border, message, menu and copy-mode styles that the user has set. A theme leaves them alone. */
export const usersStyles = (written: readonly Option[], defaults: Defaults) =>
  written
    .filter(
      (option) => isGlobal(option) && isOtherStyle(option.name) && isUsersValue(option, defaults),
    )
    .map(({ name }) => name);

/** The options that colour the rest of tmux. */
export function stylesOf(palette: Palette): Styles {
  const { bar, surface, text, muted, accent, red, yellow } = palette;
  // `fill=default` fills nothing, so the prompt would be drawn over the line's text.
  const fill = surface === 'default' ? 'terminal' : surface;
  const message = (color: string) => `fg=${color} bg=${surface} fill=${fill}`;
  return {
    'status-style': `fg=${text} bg=${bar}`,
    // These two would override it.
    'status-fg': 'default',
    'status-bg': 'default',
    'message-style': message(text),
    'message-command-style': message(yellow),
    'mode-style': filled(palette, 'accent'),
    'copy-mode-match-style': filled(palette, 'yellow'),
    'copy-mode-current-match-style': filled(palette, 'magenta'),
    'copy-mode-mark-style': filled(palette, 'blue'),
    'pane-border-style': `fg=${muted}`,
    'pane-active-border-style': `fg=${when('pane_in_mode', yellow, when('pane_synchronized', red, accent))}`,
    'popup-border-style': `fg=${accent}`,
    'menu-style': `fg=${text} bg=${bar}`,
    'menu-selected-style': filled(palette, 'accent'),
    'menu-border-style': `fg=${muted} bg=${bar}`,
  };
}
