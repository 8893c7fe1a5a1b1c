import { distinctUntilChanged, map, mergeMap, of, switchMap, type Observable } from 'rxjs';
import { NO_DATA, pollRate, TICK } from '../../runtime/poll';
import { remembered } from '../../operators/remembered';
import type { Context, Sample } from '../../runtime/provider';
import { humanBytes } from '../../text/numbers';
import { macCommand } from '../macos';
import { chooseCounted } from './interfaces';
import { parseNetDev } from './linux';
import { followMacRoute, parseNetstatRow } from './macos';
import { Meter, type Counters, type Traffic } from './traffic';

export type NetworkContext = Context<{ interval: number; interface?: string }>;

const sampleOf = ({ down, up }: Traffic): Sample => ({
  values: { down: humanBytes(down), up: humanBytes(up) },
  exact: { down, up },
});

function observeLinux(context: NetworkContext): Observable<Sample> {
  const { config, kernel, clock } = context;
  const meter = new Meter();
  let all: Counters = new Map();
  const present = () => [...all.keys()];
  const chosen = remembered(
    clock,
    () => ({
      among: present().join(),
      names: config.interface ? [config.interface] : chooseCounted(kernel, present()),
    }),
    ({ among }) => among === present().join(),
    60_000,
  );
  return pollRate(context, config.interval, () => {
    all = parseNetDev(kernel.read('/proc/net/dev') ?? '');
    const { names } = chosen();
    const counters = new Map([...all].filter(([name]) => names.includes(name)));
    const rates = meter.rates(counters, clock.now());
    return rates && (counters.size > 0 ? sampleOf(rates) : NO_DATA);
  });
}

/** One `netstat` keeps running, on the interface of the default route. It counts whole seconds. */
function observeMac(context: NetworkContext): Observable<Sample> {
  const { interface: named } = context.config;
  const seconds = Math.max(1, Math.round(context.config.interval / 1000));
  const follow = (name: string) =>
    context.processes.lines(macCommand(context, 'netstat', '-I', name, '-w', `${seconds}`)).pipe(
      mergeMap((line) => [parseNetstatRow(line) ?? []].flat()),
      map(({ down, up }) => ({
        ...sampleOf({ down: down / seconds, up: up / seconds }),
        ...TICK,
      })),
    );
  return (named ? of(named) : followMacRoute(context)).pipe(
    distinctUntilChanged(),
    switchMap((name) => (name ? follow(name) : of(NO_DATA))),
  );
}

export const observeRates = (context: NetworkContext) =>
  (context.platform === 'darwin' ? observeMac : observeLinux)(context);
