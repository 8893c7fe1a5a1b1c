/** Bytes received and sent so far, by interface. */
export type Counters = Map<string, { down: number; up: number }>;

/** Bytes a second. An interface that just appeared, or whose counter was reset, adds nothing. */
export function ratesBetween(before: Counters, after: Counters, ms: number) {
  const rates = { down: 0, up: 0 };
  if (ms <= 0) return rates;
  for (const [name, now] of after) {
    const then = before.get(name) ?? now;
    rates.down += (1000 * Math.max(0, now.down - then.down)) / ms;
    rates.up += (1000 * Math.max(0, now.up - then.up)) / ms;
  }
  return rates;
}

export const TUNNEL_NAME = /^(u?tun|tap|wg|ppp|ipsec|tailscale|zt|nordlynx|proton|cscotun|gpd)/;
