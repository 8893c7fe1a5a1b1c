import type { Counters } from './traffic';

/** The output of `netstat -ibn`. Columns are taken from the right: Address may be blank. */
export function parseNetstatCounters(text: string): Counters {
  const counters: Counters = new Map();
  for (const line of text.split('\n')) {
    const columns = line.trim().split(/\s+/);
    if (!columns[2]?.startsWith('<Link#')) continue;
    const name = (columns[0] ?? '').replace(/\*$/, '');
    counters.set(name, { down: Number(columns.at(-5)), up: Number(columns.at(-2)) });
  }
  return counters;
}

/** The output of `route -n get default`. */
export function parseDefaultRoute(text: string): string | undefined {
  return /^\s*interface: (\S+)/m.exec(text)?.[1];
}

/** The output of `ipconfig getsummary NAME`. Recent releases hide the name without permission. */
export function parseIpconfigSsid(text: string): string | undefined {
  const ssid = /^\s*SSID : (.*)$/m.exec(text)?.[1];
  return ssid === '<redacted>' ? undefined : ssid;
}
