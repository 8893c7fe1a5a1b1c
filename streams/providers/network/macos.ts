import {
  concat,
  distinctUntilChanged,
  EMPTY,
  map,
  of,
  startWith,
  switchMap,
  timer,
  type Observable,
} from 'rxjs';
import { abortable } from '../../operators/abortable';
import type { StreamContext } from '../../runtime/provider';
import { macCommand } from '../macos';
import { routableAddresses } from './addresses';
import type { Traffic } from './traffic';

const ADDRESS_CHECK_MS = 2000;
/** macOS gives an interface its address first, and moves the default route a moment later. */
const ROUTE_SETTLE_MS = 5000;

/** A row of `netstat -w`: packets, errors and bytes in, the same out, and collisions. */
export function parseNetstatRow(line: string): Traffic | undefined {
  const cells = line.trim().split(/ +/).map(Number);
  const [, , down = 0, , , up = 0] = cells;
  return cells.length >= 7 && cells.every(Number.isFinite) ? { down, up } : undefined;
}

/** With no route, `route get` may still succeed, but names no interface. */
async function readRoute(context: StreamContext, signal: AbortSignal) {
  for (const family of [[], ['-inet6']]) {
    const command = macCommand(context, 'route', '-n', 'get', ...family, 'default');
    const route = await context.processes.optionalOutput({ ...command, signal });
    const name = /^ *interface: (\S+)/m.exec(route ?? '')?.[1];
    // macOS's own tunnels have IPv6 default routes even while it is offline.
    const isUsable = ([one]: [string, string[]]) => one === name;
    if (name && (family.length === 0 || routableAddresses(context).some(isUsable))) return name;
  }
  return undefined;
}

/**
 * The interface of the default route, now and after each change of the machine's addresses.
 * Reading the routes starts a process, and reading the addresses does not.
 */
export function followMacRoute(outer: StreamContext): Observable<string | undefined> {
  return outer.share('default route', (context) => {
    const { clock } = context;
    const route$ = abortable((signal) => readRoute(context, signal));
    const again$ = timer(ROUTE_SETTLE_MS, clock.scheduler).pipe(switchMap(() => route$));
    return clock.every(ADDRESS_CHECK_MS).pipe(
      startWith(undefined),
      map(() => routableAddresses(context).join(' ')),
      distinctUntilChanged(),
      switchMap((_, changes) =>
        route$.pipe(switchMap((name) => concat(of(name), changes > 0 || !name ? again$ : EMPTY))),
      ),
    );
  });
}

export const NAME_IS_HIDDEN =
  "macOS hides the wireless network's name from programs that may not use Location Services";

/** What `ipconfig getsummary` says of an interface. From macOS 15.6 it hides the name, but not the type. */
export async function readSummary(context: StreamContext, name: string, signal: AbortSignal) {
  const command = macCommand(context, 'ipconfig', 'getsummary', name);
  const summary = (await context.processes.optionalOutput({ ...command, signal })) ?? '';
  const ssid = /^ *SSID : (.*)$/m.exec(summary)?.[1];
  const type = /^ *InterfaceType : (.*)$/m.exec(summary)?.[1];
  const isHidden = ssid === '<redacted>';
  return { type: ssid === undefined ? type : 'WiFi', ssid: isHidden ? undefined : ssid, isHidden };
}
