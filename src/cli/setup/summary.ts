import type { TmuxConfig } from './find-config';

/** What `setup` says last: where to put statusd's names, or what became of the jobs. */
export function nextStep({ path, loaded, conf }: TmuxConfig, settings: string): string[] {
  if (settings.includes('@statusd-adopt')) {
    return ['Run `statusd jobs` in tmux to see which jobs no longer fork.'];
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
