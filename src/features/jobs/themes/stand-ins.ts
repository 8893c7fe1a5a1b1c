import type { Sample } from '../../../../streams/runtime/provider';
import { Markup } from '../../../../streams/text/markup';
import { numberOf } from '../../../../streams/runtime/segment';
import type { Setting } from '../plugins/placeholder';
import { DRACULA } from './dracula';
import { loadAverages, textOf, type StandIn } from './stand-in';
import { TMUX2K } from './tmux2k';

function catppuccinUptime(sample: Sample): Markup {
  const [days, hours, minutes] = ['days', 'hours', 'minutes'].map((field) =>
    numberOf(sample, field),
  );
  if (minutes === undefined) return Markup.empty;
  const rest = hours ? `${hours}h ${`${minutes}`.padStart(2, '0')}m` : `${minutes}m`;
  return Markup.text(days ? `${days}d ${rest}` : rest);
}

/** The jobs that rose-pine, catppuccin and dracula write straight into their formats. */
const INLINE: readonly [RegExp, StandIn][] = [
  [
    /^whoami$/,
    { provider: 'user', fields: ['name'], draw: (sample) => Markup.text(textOf(sample, 'name')) },
  ],
  [/^date \+%Z$/, { format: '%Z' }],
  [
    /^uptime \| awk '\{split\(substr\(.{0,30}"load"\)\), a, ":"\); print a\[2\]\}'$/,
    {
      provider: 'load',
      fields: ['load1'],
      draw: (sample) => Markup.text(` ${loadAverages(sample).join(', ')}`),
    },
  ],
  [
    /^uptime \| sed 's\/\^\[\^,\]\*up .{100,200}1h \\2m\/;'$/,
    { provider: 'uptime', fields: ['minutes'], draw: catppuccinUptime },
  ],
];

export function standInFor(command: string, setting: Setting): StandIn | undefined {
  for (const { job, prefix, segments } of [DRACULA, TMUX2K]) {
    const name = job.exec(command)?.[1] ?? '';
    if (Object.hasOwn(segments, name)) return segments[name]?.((key) => setting(prefix + key));
  }
  return INLINE.find(([job]) => job.test(command))?.[1];
}
