import { defer, mergeMap, type Observable } from 'rxjs';
import type { System } from '../../system/system';
import { macCommand } from '../macos';
import type { Usage } from './linux';

/** A count that does not fit its column is given in thousands, or more. */
const pagesIn = (cell = '0') => Number.parseInt(cell) * 1000 ** ('KMG'.indexOf(cell.slice(-1)) + 1);

/** "Memory Used" as Activity Monitor counts it, from one `vm_stat` that keeps running. */
export function followMacMemory(system: System, interval: number): Observable<Usage> {
  return defer(() => {
    let pageSize = 4096;
    let columns: string[] = [];
    return system.processes.lines(macCommand(system, 'vm_stat', `${interval / 1000}`)).pipe(
      mergeMap((line) => {
        const cells = line.trim().split(/ +/);
        pageSize = Number(/page size of (\d+)/.exec(line)?.[1] ?? pageSize);
        if (cells.includes('wired')) columns = cells;
        if (cells.length !== columns.length || !/^\s*\d/.test(line)) return [];
        const pages = (name: string) => pagesIn(cells[columns.indexOf(name)]);
        const used = pages('anonymous') - pages('prgable') + pages('wired') + pages('cmprssor');
        return [{ used: used * pageSize, total: system.os.totalmem() }];
      }),
    );
  });
}

export async function readMacSwap(system: System, signal: AbortSignal): Promise<Usage> {
  const text = await system.processes.output({
    ...macCommand(system, 'sysctl', 'vm.swapusage'),
    signal,
  });
  const size = (name: string) => {
    const [, amount = '0', unit = 'M'] = new RegExp(`${name} = ([\\d.]+)([KMG])`).exec(text) ?? [];
    return Number(amount) * 1024 ** ('KMG'.indexOf(unit) + 1);
  };
  return { used: size('used'), total: size('total') };
}
