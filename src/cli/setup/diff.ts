import { structuredPatch } from 'diff';
import { printable } from '../../../streams/text/printable';
import { paint } from '../output/color';
import { asText } from '../tmux-conf/file';

/** A file's bytes as latin1. Undefined where it does not exist. */
export interface Edit {
  path: string;
  before?: string;
  after?: string;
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
