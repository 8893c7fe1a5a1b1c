import { jobsIn } from '../../tmux/demand/jobs';
import { globalValue, type Option } from '../../tmux/demand/options';

const PLUGIN = /plugins|continuum|resurrect/;
/** These only draw what the theme now draws. `plugins/tmux/` is where TPM puts dracula and catppuccin. */
const THEME =
  /dracula|tmux2k|catppuccin|rose-pine|powerline|powerkit|theme|tmux-cpu|tmux-battery|plugins\/tmux\//;

/** The jobs that plugins have put in the user's own line. tmux-continuum saves only while its job is drawn. */
export function pluginJobs(options: readonly Option[]): string {
  return ['status-left', 'status-right']
    .flatMap((name) => jobsIn(globalValue(options, name) ?? ''))
    .filter(({ command }) => PLUGIN.test(command) && !THEME.test(command))
    .map(({ command }) => `#(${command})`)
    .join('');
}
