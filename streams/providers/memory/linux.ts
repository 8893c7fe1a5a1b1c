import { dirname } from 'node:path';
import { remembered } from '../../operators/remembered';
import type { Kernel } from '../../system/kernel';
import type { System } from '../../system/system';

/** In bytes. */
export interface Usage {
  used: number;
  total: number;
}

/** Finding the limit opens many files, most of them missing, and it seldom changes. */
const SETTING_MS = 60_000;
const ZFS_CACHE = '/proc/spl/kstat/zfs/arcstats';
const CGROUP_KINDS = [
  {
    line: /^0::(.*)/m,
    root: '/sys/fs/cgroup',
    limit: 'memory.max',
    usage: 'memory.current',
    cache: 'inactive_file',
  },
  {
    line: /^\d+:(?:\w+,)*memory(?:,\w+)*:(.*)/m,
    root: '/sys/fs/cgroup/memory',
    limit: 'memory.limit_in_bytes',
    usage: 'memory.usage_in_bytes',
    cache: 'total_inactive_file',
  },
];

/** The last number on the line that begins with this name. */
function numberIn(text: string, name: string): number | undefined {
  const at = text.startsWith(name) ? 0 : text.indexOf(`\n${name}`) + 1 || -1;
  if (at < 0) return undefined;
  const end = text.indexOf('\n', at);
  const words = text
    .slice(at + name.length, end < 0 ? undefined : end)
    .trim()
    .split(/ +/);
  return Number(words.at(words.at(-1) === 'kB' ? -2 : -1));
}

function readMeminfo(kernel: Kernel) {
  const text = kernel.read('/proc/meminfo', 1024) ?? '';
  return (name: string) => 1024 * (numberIn(text, `${name}:`) ?? 0);
}

function readHost(kernel: Kernel): Usage {
  const size = readMeminfo(kernel);
  const total = size('MemTotal');
  if (!total) throw new Error('/proc/meminfo has no MemTotal; check STATUSD_SYSROOT');
  let available = size('MemAvailable');
  // Old kernels lack it, and some sandboxes and containers give nonsense.
  if (available === 0 || available > total) {
    available =
      size('MemFree') + size('Buffers') + size('Cached') + size('SReclaimable') - size('Shmem');
  }
  return { used: total - available, total };
}

/** The cgroup with the lowest limit, among this process's and its ancestors. */
function findLimit(kernel: Kernel) {
  const membership = kernel.read('/proc/self/cgroup') ?? '';
  const groups = CGROUP_KINDS.flatMap((kind) => {
    const paths = ['/'];
    for (let path = kind.line.exec(membership)?.[1] ?? '/'; path.length > 1; path = dirname(path)) {
      paths.push(path);
    }
    return paths.flatMap((path) => {
      const total = kernel.number(`${kind.root}${path}/${kind.limit}`);
      return total ? [{ ...kind, folder: kind.root + path, total }] : [];
    });
  });
  return groups.sort((a, b) => a.total - b.total)[0];
}

/** The container's memory if it is limited, or else the machine's. */
export function memoryReader({ kernel, clock }: System): () => Usage {
  const find = () => ({
    group: findLimit(kernel),
    hasZfs: kernel.read(ZFS_CACHE, 1) !== undefined,
  });
  const setting = remembered(clock, find, () => true, SETTING_MS);
  return () => {
    const { group, hasZfs } = setting();
    const { used, total } = readHost(kernel);
    const charged = group && group.total < total && kernel.number(`${group.folder}/${group.usage}`);
    if (group && charged) {
      const cache =
        numberIn(kernel.read(`${group.folder}/memory.stat`) ?? '', `${group.cache} `) ?? 0;
      return { used: charged - cache, total: group.total };
    }
    // The kernel does not know that ZFS's cache would shrink.
    const zfs = (hasZfs && kernel.read(ZFS_CACHE)) || '';
    return {
      used: used - Math.max(0, (numberIn(zfs, 'size ') ?? 0) - (numberIn(zfs, 'c_min ') ?? 0)),
      total,
    };
  };
}

export function readSwap(kernel: Kernel): Usage {
  const size = readMeminfo(kernel);
  return { used: size('SwapTotal') - size('SwapFree'), total: size('SwapTotal') };
}
