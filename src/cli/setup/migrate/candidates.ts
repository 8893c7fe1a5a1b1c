import { PLACEHOLDERS } from '../../../features/jobs/plugins/placeholders';
import { betweenFigures, decimalsOf, figuresIn, literal, type Candidate } from './replacement';

const HERE = String.raw`["']?#\{(?:q:)?pane_current_path\}["']?`;
const inPane = (args: string) =>
  new RegExp(`^(?:cd ${HERE} ?(?:&&|;) ?git|git -C ${HERE}) (?:${args})$`);

/** Commands that mean one thing, and what says the same. */
const EXACT: readonly [RegExp, string][] = [
  [/^(whoami|id -un|id -u -n|echo "?\$(USER|LOGNAME)"?)$/, '#{@user_name}'],
  [/^(hostname -s|(hostname|uname -n) ?\| ?cut -d ?["']?\.["']? -f ?1)$/, '#{host_short}'],
  [/^(hostname|uname -n)$/, '#{host}'],
  [/^uname -r$/, '#{@kernel_release}'],
  [/^(nproc|getconf _NPROCESSORS_ONLN)$/, '#{@cpu_cores}'],
  [new RegExp(`^basename ${HERE}$`), '#{b:pane_current_path}'],
  [new RegExp(`^dirname ${HERE}$`), '#{d:pane_current_path}'],
  [new RegExp(`^(echo ${HERE}|cd ${HERE} ?(&&|;) ?pwd)$`), '#{pane_current_path}'],
  [
    inPane('branch --show-current|symbolic-ref (-q |--quiet )?--short (-q )?HEAD'),
    '#{@git_branch}',
  ],
  [inPane('rev-parse --abbrev-ref HEAD'), '#{?@git_detached,HEAD,#{@git_branch}}'],
  [inPane('rev-parse --short HEAD'), '#{@git_short}'],
  [inPane('rev-parse HEAD'), '#{@git_commit}'],
  [inPane('rev-parse --show-toplevel'), '#{@git_root}'],
  [/^kubectl config current-context$/, '#{@kubecontext_context}'],
  [/^iwgetid (-r|--raw)$/, '#{@network_ssid}'],
];

interface Meter {
  job: RegExp;
  provider: string;
  fields: readonly string[];
  slack: number;
}

/** Pipelines that pick figures out of what a known program prints. */
const METERS: readonly Meter[] = [
  {
    job: /\/proc\/loadavg|^uptime\b|vm\.loadavg/,
    provider: 'load',
    fields: ['load1', 'load5', 'load15'],
    slack: 0.3,
  },
  {
    job: /power_supply\/\w+\/capacity\b|^(acpi|pmset -g (batt|ps)|upower)\b/,
    provider: 'battery',
    fields: ['percent'],
    slack: 1,
  },
  {
    job: /^free\b.*\$3.*\b100\b|^free\b.*\b100\b.*\$3/,
    provider: 'memory',
    fields: ['percent'],
    slack: 2,
  },
  {
    job: /^(top|mpstat|vmstat)\b.*(\b100 ?-|\$2 ?\+ ?\$4)/,
    provider: 'cpu',
    fields: ['usage'],
    slack: 100,
  },
  {
    job: /^df( -[\w=-]+)* \/ ?\|.*(\$5|pcent)|^df( -h)? --output=pcent \/ ?\|/,
    provider: 'disk',
    fields: ['percent'],
    slack: 0,
  },
];

/** With one of these, what it prints today says nothing of what it will print tomorrow. */
const DECIDES = /\b(if|case|while|test)\b|&&|\|\||[?<]|[^2]>|\.(sh|py)\b|\$\(|`/;

/** The words around the figures must be the command's own, and not a state such as "Charging". */
const isConstant = (pieces: readonly string[], command: string) =>
  pieces
    .flatMap((piece) => piece.match(/[^\s%,:/|()[\]]+/g) ?? [])
    .every((word) => command.includes(word));

function metered(command: string, printed: string): Candidate[] {
  const meter = METERS.find(({ job }) => job.test(command));
  const [figures, pieces] = [figuresIn(printed), betweenFigures(printed)];
  if (!meter || DECIDES.test(command) || !isConstant(pieces, command)) return [];
  const { provider, fields, slack } = meter;
  // Load averages are often alike, so some of them alone must be seen to be the first.
  const picksFirst =
    /(-f ?1(-2|,2)?|print \$1 ?\})["' ]*(\/proc\/loadavg|\| ?(xargs|tr [^|]*))?$/.test(command);
  if (figures.length !== fields.length && !(figures.length < fields.length && picksFirst)) {
    return [];
  }
  const precision = decimalsOf(figures[0] ?? '');
  const around = (name: (field: string) => string, text: (piece: string) => string) =>
    pieces.map((piece, i) => (i > 0 ? name(fields[i - 1] ?? '') : '') + text(piece)).join('');
  if (precision === 0) {
    return [{ format: around((field) => `#{@${provider}_${field}}`, literal), slack }];
  }
  const format = around((field) => `{${field}}`, String);
  return [
    { format: `#{@${provider}}`, sections: { [provider]: { format, precision, width: 0 } }, slack },
  ];
}

function address(command: string): Candidate[] {
  const named =
    /^(?:\/s?bin\/)?(?:ifconfig|ipconfig getifaddr|ip (?:-\w+ )*a(?:ddr(?:ess)?)? (?:s(?:how)? )?(?:dev )?) ?(\w[\w.-]*) ?(?:\||$)/.exec(
      command,
    )?.[1];
  if (DECIDES.test(command)) return [];
  if (named) return [{ format: `#{@network_ip_${named.replaceAll('.', '_')}}` }];
  return /^(hostname -I ?\||ip (-\w+ )*r(oute)? get )/.test(command)
    ? [{ format: '#{@network_ip}' }]
    : [];
}

/** tmux-cpu and tmux-battery name each script after its placeholder. */
function placeholder(command: string): Candidate[] {
  const name = /\/tmux-(?:cpu|battery)\/scripts\/(\w+)\.sh$/.exec(command)?.[1] ?? '';
  if (!PLACEHOLDERS.has(name)) return [];
  return [{ format: `#{${name}}`, slack: /^[cg]pu_/.test(name) ? 100 : 3 }];
}

/** What has no bearing on a job's text is left out. */
export const tidied = (command: string) =>
  command
    .replace(/ ?2> ?(\/dev\/null|&-)| ?\| ?tr -d ["']\\n["']/g, '')
    .replace(/\s+/g, ' ')
    .trim();

/** What might do for this job, given what it printed. The likeliest comes first. */
export function candidatesFor(command: string, printed: string): Candidate[] {
  return [
    ...EXACT.flatMap(([job, format]) => (job.test(command) ? { format } : [])),
    ...placeholder(command),
    ...address(command),
    ...metered(command, printed),
  ];
}
