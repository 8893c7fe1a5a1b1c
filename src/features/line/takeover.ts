import { noExtension, type Extension } from '../../tmux/demand/demand';
import { globalValue, readOptions, type Option } from '../../tmux/demand/options';
import { rewrites } from '../../tmux/overlay/commands';
import type { Send } from '../../tmux/link/connection';
import type { Command } from '../../tmux/link/quote';
import { withJobs } from '../../tmux/overlay/jobs';
import { isLineFormat } from './published';

/*
 * For each option that a theme sets, the server holds the user's value and the theme's. So any
 * process can give the user's back, and a value that a reload has set is recognised as theirs.
 */
const USERS = '@statusd_users_';
const THEMES = '@statusd_themes_';
export const LINE_OPTION = 'status-format[0]';

/** tmux would take brackets in a name for an index. */
const recordOf = (prefix: string, name: string) => prefix + name.replace('[0]', '');
const isGlobal = ({ scope }: Option) => !scope.includes('-t');
const isOurs = (name: string) =>
  isLineFormat(name) || name.startsWith(USERS) || name.startsWith(THEMES);

/**
 * What each option that a theme sets, or has set, would hold with no theme and no adopted job. A
 * reload may have replaced the theme's value, or appended to it.
 */
function usersValues(current: readonly Option[], themed: ReadonlyMap<string, string>) {
  const options = withJobs(current).filter(isGlobal);
  const values = new Map<string, string>();
  for (const { name, value } of options.filter((option) => !option.name.startsWith('@'))) {
    const [themes, users = ''] = [THEMES, USERS].map((prefix) =>
      globalValue(options, recordOf(prefix, name)),
    );
    if (themes !== undefined) {
      values.set(
        name,
        value.replace(themes, () => users),
      );
    } else if (themed.has(name)) values.set(name, value);
  }
  return values;
}

/** Gives global options these values, and gives the user back any other that a theme had set. */
export function takeOver(
  options: readonly Option[],
  themed: ReadonlyMap<string, string>,
  formats: ReadonlyMap<string, string>,
): Extension {
  // `set -g status-format ''` leaves the array without its first item.
  const lacksLine = themed.has(LINE_OPTION) && globalValue(options, LINE_OPTION) === undefined;
  const all = lacksLine ? [...options, { name: LINE_OPTION, value: '', scope: ['-g'] }] : options;
  const ours = new Map(formats);
  const usersOwn = usersValues(all, themed);
  const edited = all.map((option) => {
    const [users, value] = [usersOwn.get(option.name), themed.get(option.name)];
    if (users === undefined || !isGlobal(option)) return option;
    if (value === undefined) return { ...option, value: users };
    ours.set(recordOf(USERS, option.name), users).set(recordOf(THEMES, option.name), value);
    return { ...option, value };
  });

  const added = [...ours]
    .filter(([name]) => globalValue(options, name) === undefined)
    .map(([name, value]) => ({ name, value, scope: ['-g'] }));
  const unused = options.filter(({ name }) => isOurs(name) && !ours.has(name));
  return {
    ...noExtension([
      ...edited.map((option) => ({ ...option, value: ours.get(option.name) ?? option.value })),
      ...added,
    ]),
    commands: [
      ...added.map(({ name, value }) => ['set-option', '-g', name, value]),
      ...(lacksLine ? [['set-option', '-g', LINE_OPTION, themed.get(LINE_OPTION) ?? '']] : []),
      ...unused.map(({ name }) => ['set-option', '-gqu', name]),
    ],
  };
}

/** The commands that give the user's options back, and remove the theme's. */
export async function themeRemoval(send: Send): Promise<Command[]> {
  const options = await readOptions(send);
  const usersOwn = usersValues(options, new Map());
  const restored = options.map((option) => ({
    ...option,
    value: (isGlobal(option) ? usersOwn.get(option.name) : undefined) ?? option.value,
  }));
  return [
    ...rewrites(options, restored),
    ...options.flatMap(({ name }) => (isOurs(name) ? [['set-option', '-gqu', name]] : [])),
  ];
}
