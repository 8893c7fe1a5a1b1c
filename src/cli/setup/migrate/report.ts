import { structuredPatch } from 'diff';
import { printable } from '../../../../streams/text/printable';
import { DROP_IN_PLUGINS } from '../../../features/jobs/plugins/placeholders';
import { paint } from '../../output/color';
import { asText } from '../../tmux-conf/file';
import type { Finding } from './findings';
import type { Edit, Plan } from './plan';

function verdict(finding: Finding): string {
  if (finding.kind === 'stays') return `stays, and still starts a process: ${finding.reason}`;
  if (finding.kind === 'theme') return 'a value, with adopt = true';
  const { format, note } = finding.replacement;
  if (finding.kind === 'value') return format + (note ? ` (${note})` : '');
  return `${format}, a [script]: it still starts a process, but once for all clients`;
}

/** Each job and plugin, with what becomes of it. Empty if there is nothing to say. */
export function describeFindings({ findings, plugins, adopts }: Plan): string[] {
  const isUnseenTheme = adopts && !findings.some(({ kind }) => kind === 'theme');
  return [
    ...findings.flatMap((finding) => [`  #(${finding.command})`, `    -> ${verdict(finding)}`]),
    ...[...new Set(plugins)]
      .filter((plugin) => DROP_IN_PLUGINS.test(plugin))
      .flatMap((plugin) => [
        `  plugin ${plugin}`,
        '    -> remove it; its placeholders keep working',
      ]),
    ...(isUnseenTheme
      ? ["  your theme's jobs", '    -> values, with adopt = true, for those that statusd knows']
      : []),
  ].map(printable);
}

export function describeEdit({ path, before, after }: Edit): string[] {
  const { hunks } = structuredPatch('', '', asText(before ?? ''), asText(after ?? ''), '', '', {
    context: 1,
  });
  const colored = (line: string) =>
    /^[+-]/.test(line) ? paint(line.startsWith('+') ? 'green' : 'red', line) : line;
  return [
    paint('bold', printable(`--- ${before === undefined ? '/dev/null' : path}`)),
    paint('bold', printable(`+++ ${path}`)),
    ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      paint(
        'cyan',
        `@@ -${oldLines ? oldStart : oldStart - 1},${oldLines} +${newStart},${newLines} @@`,
      ),
      ...lines.map(printable).map(colored),
    ]),
  ];
}
