import { dotted } from '../../daemon/config/explain';
import { overridingSettings } from '../../daemon/config/from-tmux';
import type { Config } from '../../daemon/config/parse';
import { isGlobal, SETTING_PREFIX, settingsIn, type Option } from '../../tmux/demand/options';
import { isInternal, SERVER_VARIABLES } from '../../tmux/link/variables';
import { warn, type Finding } from './finding';

/** Settings that have no effect: mistyped ones in tmux, and those in the file that tmux overrides. */
export function checkSettings(file: Config, path: string, options: readonly Option[]): Finding[] {
  const mistyped = options
    .filter(isGlobal)
    .map(({ name }) => name)
    .filter(
      (name) =>
        name.startsWith('@statusd_') && !isInternal(name) && name !== SERVER_VARIABLES.ownSession,
    )
    .map(
      (name) =>
        `${name} is not a setting; write ${SETTING_PREFIX}${name.slice(SETTING_PREFIX.length).replaceAll('_', '-')}`,
    );
  const hidden = overridingSettings(file, settingsIn(options)).map(
    ({ option, path: key }) =>
      `${option} in tmux wins over ${dotted(key)} in ${path}; remove one of the two`,
  );
  return [...mistyped, ...hidden].map((message) => warn('config', message));
}
