import { stringify } from 'smol-toml';

/** What a job's command or a plugin's name looks like, and what takes its place. */
const KNOWN: readonly [RegExp, string][] = [
  [
    /tmux-(cpu|battery)\/scripts\//,
    "the plugin's own placeholders, unchanged, once the plugin is removed",
  ],
  [/tmux-mem-cpu-load/, '#{@memory} #{@cpu} #{@load}'],
  [/ci-status|gh (pr checks|run list)/, '#{@ci_status} or #{@ci}'],
  [/gitmux|tmux-(simple-)?git|git\b.*\bstatus/, '#{@git}'],
  [/git\b.*\b(rev-parse|symbolic-ref|branch)/, '#{@git_branch}'],
  [/current-context|kube\.tmux|kubectx|tmux-kube/, '#{@kubecontext}'],
  [/batt|\bacpi\b|upower|power_supply/, '#{@battery}'],
  [/nvidia-smi/, '#{@gpu}'],
  [/loadavg|load.average|uptime.*load/, '#{@load}'],
  [/\buptime\b/, '#{@uptime} or #{@load}'],
  [/\bfree\b|meminfo|vm_stat/, '#{@memory}'],
  [/cpu|\/proc\/stat|\b(top|mpstat|iostat)\b/, '#{@cpu}'],
  [/\bdf\b/, '#{@disk}'],
  [/net-speed|ifstat|bandwidth/, '#{@network}'],
  [/iwgetid|airport|\bssid\b/, '#{@network_ssid}'],
  [/hostname -[Ii]|\bip (-\w+ )*(a|addr|route)\b|ifconfig|ipconfig/, '#{@network_ip}'],
  [/\bhostname\b|uname -n/, '#{@hostname}'],
  [/^date\b/, "tmux's own %H:%M, which needs no job"],
];
/** These jobs are run for what they do, not for what they print. */
const KEEP = /continuum|resurrect/;
export const DROP_IN_PLUGINS = /tmux-(cpu|battery)(?![\w-])/;

/** The commands of the `#()` jobs in a format. */
export function jobsIn(format: string): string[] {
  const jobs: string[] = [];
  for (const { 0: token, index } of format.matchAll(/##|#\(/g)) {
    if (token === '##') continue;
    let end = index + 2;
    for (let depth = 1; depth > 0 && end < format.length; end++) {
      depth += Number(format[end] === '(') - Number(format[end] === ')');
    }
    jobs.push(format.slice(index + 2, end - 1).trim());
  }
  return jobs;
}

export function pluginsIn(config: string): string[] {
  const lines = config.match(/^[ \t]*(set\S*[ \t].*@plugin[ \t]|run(-shell)?[ \t]).*/gm) ?? [];
  return lines.flatMap((line) => /(?<![\w.-])[\w.-]*\/[\w.-]*tmux-[\w.-]+/.exec(line)?.[0] ?? []);
}

/** The job as a config section, if it needs nothing from tmux but the pane's directory. */
function asScript(job: string, name: string): string | undefined {
  const directory = /(["']?)#\{(?:q:)?pane_current_path\}\1/g;
  const command = job
    .replace(new RegExp(`^cd ${directory.source} *(&&|;) *`), '')
    .replace(directory, '"$PWD"');
  if (/#[{A-Z]/.test(command.replaceAll('##', ''))) return undefined;
  const plain = command.replaceAll('##', '#').replaceAll('%%', '%');
  return stringify({
    script: {
      [name]: {
        command: plain,
        interval: '15s',
        markup: true,
        ...(command !== job && { scope: 'path' }),
      },
    },
  }).trim();
}

/** Lines that say what statusd can take over. Empty if there is nothing. */
export function describeReplacements(
  jobs: readonly string[],
  plugins: readonly string[],
  configPath: string,
): string[] {
  const known = (text: string) => KNOWN.find(([pattern]) => pattern.test(text))?.[1];
  const lines = [...new Set(plugins)].flatMap((plugin) => {
    if (DROP_IN_PLUGINS.test(plugin)) {
      return [`  plugin ${plugin}`, '    -> remove it; its placeholders keep working'];
    }
    const replacement = known(plugin);
    return replacement ? [`  plugin ${plugin}`, `    -> ${replacement}`] : [];
  });
  const sections: string[] = [];
  for (const job of new Set(jobs)) {
    if (KEEP.test(job)) continue;
    const name = `job${sections.length + 1}`;
    const section = known(job) ? undefined : asScript(job, name);
    if (section) sections.push(section);
    const replacement =
      known(job) ??
      (section ? `#{@${name}}, with the section below` : 'keep it: it takes values from tmux');
    lines.push(`  #(${job})`, `    -> ${replacement}`);
  }
  if (sections.length > 0) {
    lines.push('', `For ${configPath}:`, ...sections.flatMap((text) => ['', ...text.split('\n')]));
  }
  return lines;
}
