import { SHELL } from '../../../streams/providers/program/name';
import type { ProcessUsage } from '../../../streams/system/process-usage';

/** A process's share of a resource. Below zero for one that has ended, whose time its parent now counts. */
export interface Weight {
  process: ProcessUsage;
  own: number;
  withChildren: number;
}

export interface Heaviest {
  process: ProcessUsage;
  pane?: string;
  amount: number;
}

export const memoryWeights = (now: readonly ProcessUsage[]): Weight[] =>
  now.map((process) => ({
    process,
    own: process.residentBytes,
    withChildren: process.residentBytes,
  }));

/** The CPU seconds between two listings. A build's compilers may start and end in between. */
export function cpuWeights(
  before: readonly ProcessUsage[],
  now: readonly ProcessUsage[],
): Weight[] {
  const ended = new Map(before.map((process) => [process.pid, process]));
  const living = now.map((process) => {
    const { seconds = 0, withChildren = 0 } = ended.get(process.pid) ?? {};
    ended.delete(process.pid);
    return {
      process,
      own: process.seconds - seconds,
      withChildren: process.withChildren - withChildren,
    };
  });
  return [
    ...living,
    ...Array.from(ended.values(), (process) => ({
      process,
      own: 0,
      withChildren: -process.withChildren,
    })),
  ];
}

const greatest = <T>(all: Iterable<T>, size: (one: T) => number) =>
  [...all].reduce<T | undefined>(
    (best, one) => (best && size(best) >= size(one) ? best : one),
    undefined,
  );

/** The pane that uses most, or the program outside any pane. `panes` gives each one's id by its first process. */
export function heaviest(
  weights: readonly Weight[],
  panes: ReadonlyMap<number, string>,
): Heaviest | undefined {
  const byPid = new Map(weights.map(({ process }) => [process.pid, process]));
  function paneOf(process: ProcessUsage): string | undefined {
    // Process ids are reused, so the chain of parents could be a loop.
    for (let at: ProcessUsage | undefined = process, steps = 0; at && steps < 100; steps++) {
      if (panes.has(at.pid)) return panes.get(at.pid);
      at = byPid.get(at.parent);
    }
    return undefined;
  }

  const groups = new Map<string, { pane?: string; amount: number; members: Weight[] }>();
  for (const weight of weights) {
    const pane = paneOf(weight.process);
    const key = pane ?? `named ${weight.process.name}`;
    const group = groups.get(key) ?? { pane, amount: 0, members: [] };
    group.amount += pane ? weight.withChildren : weight.own;
    group.members.push(weight);
    groups.set(key, group);
  }
  const {
    pane,
    amount = 0,
    members = [],
  } = greatest(groups.values(), (group) => group.amount) ?? {};
  const top = greatest(members, (one) =>
    SHELL.test(one.process.name) ? one.own : one.withChildren,
  )?.process;
  const leader = pane && top ? byPid.get(top.leader) : undefined;
  return top && { process: leader && !SHELL.test(leader.name) ? leader : top, pane, amount };
}
