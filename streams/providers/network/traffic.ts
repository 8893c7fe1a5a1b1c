export interface Traffic {
  down: number;
  up: number;
}

/** Bytes received and sent so far, by interface. */
export type Counters = Map<string, Traffic>;

/** 100 Gbit/s. A higher rate means that the counter jumped. */
const MOST_BYTES_A_SECOND = 12.5e9;

/** A counter that falls was reset or misread. Its next value shows which. */
class Counter {
  private peak: number;

  constructor(private last: number) {
    this.peak = last;
  }

  gain(value: number): number {
    const from = value >= this.peak ? this.peak : this.last;
    this.last = value;
    if (value <= from) return 0;
    this.peak = value;
    return value - from;
  }
}

/** Turns readings into bytes a second. An interface that has just appeared adds nothing. */
export class Meter {
  private counters = new Map<string, Record<keyof Traffic, Counter>>();
  private at?: number;

  /** Undefined for the first reading. */
  rates(readings: Counters, now: number): Traffic | undefined {
    const { counters, at } = this;
    const rates = { down: 0, up: 0 };
    this.counters = new Map();
    this.at = now;
    for (const [name, reading] of readings) {
      const pair = counters.get(name) ?? {
        down: new Counter(reading.down),
        up: new Counter(reading.up),
      };
      this.counters.set(name, pair);
      for (const way of ['down', 'up'] as const) {
        const rate = (1000 * pair[way].gain(reading[way])) / (now - (at ?? now));
        if (rate > 0 && rate <= MOST_BYTES_A_SECOND) rates[way] += rate;
      }
    }
    return at === undefined ? undefined : rates;
  }
}

/** Only for where the system does not say what an interface is. */
export const TUNNEL_NAME = /^(u?tun|tap|wg|ppp|ipsec|tailscale|zt|nordlynx|proton|cscotun|gpd)/;
