import { readDefaults } from '../../features/line/defaults';
import { isOtherStyle, usersStyles } from '../../features/line/styles';
import type { Server } from '../../tmux/link/server';
import { asWritten } from '../../tmux/overlay/records';
import type { Address } from '../client/address';
import { ask } from '../client/with-daemon';
import { summarize } from '../commands/jobs';
import { describeKeptStyles } from '../kept-styles';
import { readServerOptions } from '../server-options';
import type { TmuxConfig } from './find-config';

/** What `setup` says last: where to put statusd's names, or what became of the jobs. */
export async function nextStep(
  { path, loaded, conf }: TmuxConfig,
  settings: string,
  address: Address | undefined,
): Promise<string[]> {
  if (settings.includes('@statusd-adopt')) {
    const jobs = address && (await ask(address, { op: 'jobs' })).jobs;
    return [
      jobs
        ? summarize(jobs)
        : 'Once you are in tmux, `statusd jobs` shows which jobs no longer fork.',
    ];
  }
  const values = conf.settings.map(({ name, value }) => `${name} ${value}`).join('\n');
  const where = path === loaded ? 'status-right' : 'tmux_conf_theme_status_right';
  const hasNames =
    /#[{<]@(?!statusd)|@statusd-(preset|theme)/.test(values) || (settings && path === loaded);
  return [
    ...(hasNames
      ? []
      : [
          `Put names such as #{@cpu} #{@git} #{@ci} in ${where}; \`statusd providers\` lists them.`,
        ]),
    ...(values.includes('#(') && !settings
      ? ['Your config has #() jobs; `statusd setup --migrate` takes them over.']
      : []),
  ];
}

/** The styles that the chosen theme will leave alone: those in the config, and those set in the running server. */
export async function keptStyles(
  { conf }: TmuxConfig,
  server: Server | undefined,
): Promise<string[]> {
  const inConfig = conf.settings.filter(
    ({ name, flags }) => isOtherStyle(name) && !flags.includes('u'),
  );
  const live = server
    ? usersStyles(asWritten(await readServerOptions(server)), await readDefaults(server))
    : [];
  const names = [...new Set([...inConfig.map(({ name }) => name), ...live])];
  return names.length > 0 ? [`Note: ${describeKeptStyles(names)}.`] : [];
}
