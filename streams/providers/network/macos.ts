import type { Context, Sample } from '../../runtime/provider';
import { macCommand } from '../macos';
import type { Traffic } from './traffic';

/** A row of `netstat -w`: packets, errors and bytes in, the same out, and collisions. */
export function parseNetstatRow(line: string): Traffic | undefined {
  const cells = line.trim().split(/ +/).map(Number);
  const [, , down = 0, , , up = 0] = cells;
  return cells.length >= 7 && cells.every(Number.isFinite) ? { down, up } : undefined;
}

/** Reading the routes starts a process. */
export const MAC_ROUTE_MS = 30_000;

export async function macInterface(context: Context<{ interface?: string }>, signal: AbortSignal) {
  if (context.config.interface) return context.config.interface;
  const command = macCommand(context, 'route', '-n', 'get', 'default');
  const route = await context.processes.optionalOutput({ ...command, signal });
  return /^ *interface: (\S+)/m.exec(route ?? '')?.[1];
}

const HIDDEN =
  "macOS hides the wireless network's name from programs that may not use Location Services";

export async function readMacSsid(
  context: Context<{ interface?: string }>,
  signal: AbortSignal,
): Promise<Sample> {
  const name = await macInterface(context, signal);
  const summary =
    name &&
    (await context.processes.optionalOutput({
      ...macCommand(context, 'ipconfig', 'getsummary', name),
      signal,
    }));
  const ssid = /^ *SSID : (.*)$/m.exec(summary ?? '')?.[1] ?? null;
  return ssid === '<redacted>' ? { values: { ssid: null }, notes: [HIDDEN] } : { values: { ssid } };
}
