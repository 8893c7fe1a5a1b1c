import { EMPTY, filter, map, merge, of, type Observable } from 'rxjs';
import { abortable } from '../../operators/abortable';
import { coalesce } from '../../operators/coalesce';
import { defineProvider, type Sample, type StreamContext } from '../../runtime/provider';
import { segmentSettings, table } from '../../runtime/settings';
import { processReader } from '../../system/process-reader';
import { hasProc } from '../../system/system';
import { programIn, RUNNER } from './name';
import { followForeground, type Foreground } from '../pane-foreground';

function followPane(
  context: StreamContext,
  { pid, command, path }: Foreground,
): Observable<Sample> {
  const sampleOf = (name: string) => ({ values: { name, command }, cause: command });
  if (!RUNNER.test(command)) return of(sampleOf(command));
  // One script may follow another under the same interpreter. Either prints something.
  const again$ = context.activity$.pipe(filter(({ directory }) => directory === path));
  return merge(of(undefined), hasProc(context.platform) ? again$ : EMPTY).pipe(
    coalesce(() => abortable((signal) => processReader(context, signal))),
    map((read) => sampleOf(programIn(read(read(pid).inFront).words) || command)),
  );
}

export const program = defineProvider({
  name: 'program',
  description: "The program in the pane's foreground.",
  scope: 'pane',
  settings: table(segmentSettings),
  segment: {
    label: { plain: '', nerd: '\uf489' },
    partLabel: { plain: 'RUN', nerd: '\uf489' },
    format: '{name}',
  },
  parts: [
    {
      fields: {
        name: 'Its name. For an interpreter, that of its script: `pytest` for `python -m pytest`.',
        command: 'The name that tmux has for it, such as `python`.',
      },
      observe: (context) =>
        followForeground(context, (foreground) => followPane(context, foreground)),
    },
  ],
});
