import { distinctUntilChanged, map, of, type Observable } from 'rxjs';
import { splitFormat } from '../../tmux/demand/jobs';
import { FORMAT_OPTIONS, withoutIndex, type Option } from '../../tmux/demand/options';
import { whereverAttached, type Connection } from '../../tmux/link/connection';
import { expandAll, expansionsIn, requeryOnChange } from '../../tmux/link/requery';
import { NOT_FOR_A_PANE } from './tmux-text';

/*
 * tmux runs a job only while it draws it. To know when that is, the formats are reduced to the
 * conditions around the job: `a #{?@on,#(job) b,c}` becomes `#{?@on,1,}`.
 */

const DRAWN = '1';
/** Stands for a condition that statusd cannot have tmux evaluate. */
const UNKNOWN = '#{statusd_unknown}';
const IDS: Readonly<Record<string, string>> = { $: 'session_id', '@': 'window_id', '%': 'pane_id' };

function argumentsIn(body: string): string[] {
  const args = [''];
  for (const piece of splitFormat(body)) {
    const [first = '', ...rest] = piece.startsWith('#') ? [piece] : piece.split(',');
    args.push(`${args.pop() ?? ''}${first}`, ...rest);
  }
  return args;
}

const when = (condition: string, then: string, otherwise = '') =>
  then === otherwise
    ? then
    : NOT_FOR_A_PANE.test(condition)
      ? UNKNOWN
      : `#{?${condition},${then},${otherwise}}`;

/** What else must hold for tmux to draw this option. */
function whereShown({ name, scope }: Option, inner: string, hasCurrentFormat: boolean): string {
  const id = scope.includes('-t') ? scope.at(-1) : undefined;
  const own = id ? when(`#{==:#{${IDS[id.charAt(0)] ?? ''}},${id}}`, inner) : inner;
  if (name.startsWith('@') || !own) return own;
  if (name === 'set-titles-string') return when('set-titles', own);
  if (name === 'pane-border-format') {
    return when('#{==:#{pane-border-status},off}', '', `#{P:${own}}`);
  }
  const inLoop: Record<string, string> = {
    'window-status-format': hasCurrentFormat ? `#{W:${own},}` : `#{W:${own}}`,
    'window-status-current-format': `#{W:,${own}}`,
    'window-status-separator': `#{W:${own}}`,
  };
  return when('#{==:#{status},off}', '', inLoop[name] ?? own);
}

/** A format that is not empty while the job is drawn. Null if that depends on the client, or on another job. */
export function drawnIf(command: string, options: readonly Option[]): string | null {
  const job = `#(${command})`;
  const hasCurrentFormat = options.some(({ value }) =>
    value.includes(':window-status-current-format}'),
  );
  const open = new Set<Option>();
  function inOption(option: Option): string {
    if (open.has(option)) return '';
    open.add(option);
    const reduced = whereShown(option, inFormat(option.value), hasCurrentFormat);
    open.delete(option);
    return reduced;
  }
  function inCondition([condition = '', then = '', ...rest]: readonly string[]): string {
    const otherwise = rest.length > 1 ? inCondition(rest) : inFormat(rest.join());
    return inFormat(condition) + when(condition, inFormat(then), otherwise);
  }
  function inBraces(body: string): string {
    if (body.startsWith('?')) return inCondition(argumentsIn(body.slice(1)));
    const name = /^(?:[^:]*;)?[ET](?:;[^:]*)?:(@[\w-]+)$/.exec(body)?.[1];
    if (name) return options.flatMap((one) => (one.name === name ? inOption(one) : [])).join('');
    const loop = /^[SWP]:/.test(body) ? argumentsIn(body.slice(2)).map(inFormat) : undefined;
    return loop?.some(Boolean) ? `#{${body.slice(0, 2)}${loop.join()}}` : inFormat(body);
  }
  function inFormat(format: string): string {
    if (!format.includes(job) && !format.includes('@')) return '';
    const all = splitFormat(format).map((piece) =>
      piece === job ? DRAWN : piece.startsWith('#{') ? inBraces(piece.slice(2, -1)) : '',
    );
    return all.includes(DRAWN) ? DRAWN : all.join('');
  }

  const formats = options.filter(({ name }) => FORMAT_OPTIONS.includes(withoutIndex(name)));
  const reduced = [...new Set(formats.map(inOption))].join('');
  // A job among a theme's parts is in none of the user's formats.
  return reduced.includes(UNKNOWN) ? null : reduced || DRAWN;
}

const LOOPS: Readonly<Record<string, string>> = { '#{W:': 'window_active', '#{P:': 'pane_active' };

/** For a job in a tab or a border: that format for one pane, in place of its loops over windows and panes. */
export function drawnInPane(condition: string | null): string | undefined {
  const withoutLoops = (format: string): string =>
    splitFormat(format)
      .map((piece) => {
        const isCurrent = LOOPS[piece.slice(0, 4)];
        if (!isCurrent && !piece.startsWith('#{?')) return piece;
        const args = argumentsIn(piece.slice(isCurrent ? 4 : 3, -1));
        const [other = '', current = other] = args.map(withoutLoops);
        return isCurrent
          ? when(isCurrent, current, other)
          : `#{?${args.map((one, i) => (i > 0 ? withoutLoops(one) : one)).join()}}`;
      })
      .join('');
  return condition && /#\{[WP]:/.test(condition) ? withoutLoops(condition) : undefined;
}

/** Whether some client draws the job, as of the last poll. */
export function followDrawn(connection: Connection, condition: string | null): Observable<boolean> {
  if (condition === null || condition === DRAWN) return of(true);
  const format = whereverAttached(condition);
  return requeryOnChange(connection, connection.changed$, {
    ask: async () => expansionsIn(await connection.send([expandAll([format])]))[1],
    summary: () => format,
  }).pipe(map(Boolean), distinctUntilChanged());
}
