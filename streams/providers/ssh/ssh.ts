import { EMPTY, filter, map, merge, of, type Observable } from 'rxjs';
import { abortable } from '../../operators/abortable';
import { coalesce } from '../../operators/coalesce';
import { NO_DATA } from '../../runtime/poll';
import { defineProvider, type Context, type Sample } from '../../runtime/provider';
import { segmentSettings, table } from '../../runtime/settings';
import { hasProc } from '../../system/system';
import { span } from '../../text/spans';
import { shorten } from '../../text/printable';
import { findDestination, WRAPPER } from './foreground';
import { followForeground, type Foreground } from '../pane-foreground';

const CLIENT = /ssh|mosh/;
/** These are in front all day and seldom start ssh, so they are not worth a `ps` each time. */
const EVERYDAY = /sh$|^(node|python|ruby|make|just)/i;
const NAME_CELLS = 32;

function followPane(
  context: Context<unknown>,
  { pid, command, path }: Foreground,
): Observable<Sample> {
  const isCheap = hasProc(context.platform);
  if (!CLIENT.test(command) && !(WRAPPER.test(command) && (isCheap || !EVERYDAY.test(command)))) {
    return of(NO_DATA);
  }
  // One ssh may follow another, or a script start one, under the same name. Either prints something.
  const again$ = context.activity$.pipe(filter(({ directory }) => directory === path));
  return merge(of(undefined), isCheap ? again$ : EMPTY).pipe(
    coalesce(() => abortable((signal) => findDestination(context, pid, signal))),
    map((found) => ({ values: { ...found }, cause: command })),
  );
}

export const ssh = defineProvider({
  name: 'ssh',
  description:
    'The remote host that the pane is connected to. Detects ssh, mosh and autossh in the foreground.',
  scope: 'pane',
  settings: table(segmentSettings),
  segment: {
    label: { plain: 'SSH', nerd: '\u{f08c0}' },
    color: 'magenta',
    format: '{host}',
    draw({ values: { host, user } }) {
      const name = [user, host].filter((one) => typeof one === 'string').join('@');
      return [span(shorten(name, NAME_CELLS))];
    },
  },
  parts: [
    {
      fields: {
        host: 'The host, as typed on the command line.',
        user: 'The user, if the command line names one.',
      },
      observe: (context) =>
        followForeground(context, (foreground) => followPane(context, foreground)),
    },
  ],
});
