import { distinctUntilChanged, map, of, switchMap, type Observable } from 'rxjs';
import { abortable } from '../../operators/abortable';
import { NO_DATA, poll } from '../../runtime/poll';
import type { Sample, StreamContext } from '../../runtime/provider';
import { parseIwLink, parseNmcli, wirelessLink } from './linux';
import { followMacRoute, NAME_IS_HIDDEN, readSummary } from './macos';
import type { NetworkContext } from './rates';

const LINK_CHECK_MS = 10_000;

/** No kernel file names the network, so a program is asked. Call this only when the link changes. */
export async function readLinuxSsid(context: StreamContext, name: string, signal: AbortSignal) {
  const ask = async (file: string, ...args: string[]) =>
    (await context.processes.optionalOutput({ file, args, signal, env: { LC_ALL: 'C' } })) ?? '';
  const list = ['-t', '-f', 'active,ssid', 'device', 'wifi', 'list', '--rescan', 'no'];
  return (
    parseIwLink(await ask('iw', 'dev', name, 'link')) ??
    parseNmcli(await ask('nmcli', ...list, 'ifname', name))
  );
}

function observeLinux(context: NetworkContext): Observable<Sample> {
  const lookUp = (name: string) =>
    abortable(async (signal) => ({
      values: { ssid: (await readLinuxSsid(context, name, signal)) ?? null },
    }));
  return poll(context, LINK_CHECK_MS, () => ({ values: { ...wirelessLink(context.kernel) } })).pipe(
    distinctUntilChanged(
      (a, b) => a.values.name === b.values.name && a.values.generation === b.values.generation,
    ),
    switchMap(({ values: { name } }) => (typeof name === 'string' ? lookUp(name) : of(NO_DATA))),
  );
}

function observeMac(context: NetworkContext): Observable<Sample> {
  const lookUp = (name: string) =>
    abortable(async (signal): Promise<Sample> => {
      const { ssid = null, isHidden } = await readSummary(context, name, signal);
      return { values: { ssid }, notes: isHidden ? [NAME_IS_HIDDEN] : undefined };
    });
  return followMacRoute(context).pipe(
    map((routed) => context.config.interface ?? routed),
    switchMap((name) => (name ? lookUp(name) : of(NO_DATA))),
  );
}

export const observeSsid = (context: NetworkContext) =>
  (context.platform === 'darwin' ? observeMac : observeLinux)(context);
