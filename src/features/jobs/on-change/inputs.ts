import { filter, map, type Observable } from 'rxjs';
import { followFiles, watchThroughLinks } from '../../../../streams/operators/follow-files';
import { placeOf } from '../../../../streams/runtime/place';
import type { Environment } from '../../../../streams/system/directories';
import { stampOf } from '../../../../streams/system/files';
import type { System } from '../../../../streams/system/system';
import { builtInProvider } from '../job';
import { isKernelFile } from '../shell/findings';
import type { InputSpec } from '../shell/needs';
import { gitInput } from './git-input';
import { polled, pollMsOf, type Input } from './input';
import { tmuxInput } from './tmux-input';

const ROUTES_BYTES = 65_536;

/** Emits when one of these files changes, appears or is removed. `polls$` covers changes that send no event. */
export function fileStamps(system: System, paths: readonly string[], polls$?: Observable<unknown>) {
  return followFiles(
    system,
    (reading) =>
      Promise.all(
        paths.map(async (path) => {
          await watchThroughLinks(system, reading, path);
          return stampOf(system.files, path);
        }),
      ),
    { also$: polls$?.pipe(map(() => ({ cause: 'poll' }))) },
  );
}

/** A kernel file sends no event, and its times do not change. */
async function kernelContent({ files }: System, path: string) {
  const isFolder = (await files.stat(path))?.isDirectory();
  return isFolder
    ? (await files.list(path)).map(({ name }) => name)
    : files.text(path).catch(String);
}

const fileInput = (path: string): Omit<Input, 'id'> => ({
  about: `${path} changes`,
  follow(_, tools) {
    const { system } = tools.runtime;
    return isKernelFile(path)
      ? polled(tools, () => kernelContent(system, path))
      : fileStamps(system, [path], system.clock.everyFromNow(pollMsOf(tools))).pipe(
          map((value) => ({ value })),
        );
  },
  print: async ({ runtime }) => (await runtime.system.files.bytes(path)) ?? Buffer.alloc(0),
});

/** As `df -h` rounds a size: up, and below 10 to a tenth. */
function roundedSize(bytes: number, unit: number): [number, number] {
  const power = Math.floor(Math.log(bytes || 1) / Math.log(unit));
  const size = bytes / unit ** power;
  return [size < 10 ? Math.ceil(10 * size) / 10 : Math.ceil(size), power];
}

async function diskUsage({ files }: System, path: string, unit: number) {
  const { blocks = 0, bfree = 0, bavail = 0, bsize = 0 } = (await files.statfs(path)) ?? {};
  const used = blocks - bfree;
  const sizes = [blocks, used, bavail].map((count) => roundedSize(count * bsize, unit));
  return [sizes, Math.ceil((100 * used) / (used + bavail))];
}

/** The count of carrier changes tells of another Wi-Fi network that gave the same address. */
const networkState = ({ os, kernel }: System) => [
  os.networkInterfaces(),
  ['route', 'fib_trie', 'if_inet6'].map((name) => kernel.read(`/proc/net/${name}`, ROUTES_BYTES)),
  kernel
    .list('/sys/class/net')
    .map((name) => [name, kernel.read(`/sys/class/net/${name}/carrier_changes`)]),
];

export const HOSTNAME: Input = {
  id: 'hostname',
  about: 'the host name changes',
  follow: (_, tools) => polled(tools, ({ os }) => os.hostname()),
};

export const NETWORK: Input = {
  id: 'network',
  about: 'the network changes',
  follow: (_, tools) => polled(tools, networkState),
};

export const MINUTE: Input = {
  id: 'minute',
  about: 'the minute changes',
  follow: (_, tools) => polled(tools, ({ clock }) => Math.floor(clock.now() / 60_000), 60_000),
};

export function providerInput(about: string, name: string, fields: readonly string[]): Input {
  return {
    id: name,
    about,
    provider: name,
    follow({ pane, panePath: path }, { runtime }) {
      const place = placeOf(builtInProvider(runtime, name), { pane, path });
      return runtime.read({ name, fields, place }).pipe(
        filter(({ loading }) => !loading),
        map(({ values }) => ({ value: fields.map((field) => values[field]) })),
      );
    },
  };
}

export const BATTERY = providerInput('the battery changes', 'battery', ['percent', 'state']);

/** `env` is the job's. */
export function inputFor(spec: InputSpec, env: Environment): Input {
  const id = JSON.stringify(spec);
  switch (spec.kind) {
    case 'file':
      return { id, ...fileInput(spec.path) };
    case 'git':
      return gitInput(spec, env);
    case 'tmux':
      return tmuxInput(spec.command);
    case 'hostname':
      return HOSTNAME;
    case 'network':
      return NETWORK;
    case 'disk':
      return {
        id,
        about: 'disk usage changes',
        follow: (_, tools) => polled(tools, (system) => diskUsage(system, spec.path, spec.unit)),
      };
  }
}
