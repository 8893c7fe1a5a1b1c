import { combineLatest, concatMap, filter, map, of, startWith, type Observable } from 'rxjs';
import { followFiles, watchThroughLinks } from '../../../../streams/operators/follow-files';
import { placeOf } from '../../../../streams/runtime/place';
import type { Runtime } from '../../../../streams/runtime/runtime';
import { shellVariablesIn } from '../../../../streams/system/shell-variables';
import { builtInProvider, type Call } from '../job';
import { START_PATH, type Dependencies } from '../shell/dependencies';
import type { InputName } from '../shell/programs';
import { PANE_PATH } from '../shell/words';

const DISK_MS = 30_000;

/** Something that a job's output depends on. */
export interface Input {
  /** Completes "runs when …". */
  about: string;
  /** It changes as time passes, and not through something that the user does. */
  isPeriodic?: boolean;
  /** The provider behind it, if there is one. */
  provider?: string;
  /** Emits its state now, and when that may have changed. */
  follow(call: Call, runtime: Runtime): Observable<unknown>;
}

function fromProvider(
  about: string,
  name: string,
  fields?: string[],
  directory = PANE_PATH,
): Input {
  return {
    about,
    provider: name,
    follow({ pane, panePath, directory: start }, runtime) {
      const { env } = runtime.system;
      const provider = builtInProvider(runtime, name);
      const path = { [PANE_PATH]: panePath, [START_PATH]: start }[directory] ?? directory;
      if (!path) return of(undefined);
      const caller = { pane, path, kubeconfig: env.KUBECONFIG, environment: shellVariablesIn(env) };
      return runtime.read({ name, fields, place: placeOf(provider, caller) }).pipe(
        filter(({ loading }) => !loading),
        map(({ values }) => (name === 'battery' ? fields?.map((field) => values[field]) : values)),
      );
    },
  };
}

const NETWORK_FIELDS = ['online', 'ip_lo'];

export const INPUTS: Readonly<Record<InputName | 'ssh' | 'minute', Input>> = {
  network: fromProvider('the network changes', 'network', NETWORK_FIELDS),
  wifi: fromProvider('the network changes', 'network', [...NETWORK_FIELDS, 'ssid']),
  battery: {
    ...fromProvider('the battery changes', 'battery', ['percent', 'state']),
    isPeriodic: true,
  },
  hostname: fromProvider('the host name changes', 'hostname'),
  kube: fromProvider('the kubectl context changes', 'kubecontext'),
  gcloud: fromProvider('the gcloud project changes', 'gcloud'),
  aws: fromProvider('the AWS profile changes', 'aws'),
  docker: fromProvider('the Docker context changes', 'docker'),
  ssh: fromProvider("the pane's command changes", 'ssh'),
  minute: {
    about: 'the minute changes',
    isPeriodic: true,
    follow: (_, { system: { clock } }) =>
      clock.everyFromNow(60_000).pipe(
        startWith(0),
        map(() => Math.floor(clock.now() / 60_000)),
      ),
  },
};

export function gitInput(directory: string, readsTree: boolean): Input {
  const fields = ['branch', 'upstream', 'tag', ...(readsTree ? ['dirty', 'added'] : [])];
  return fromProvider('the repository changes', 'git', fields, directory);
}

/** Emits when one of these files changes, appears or is removed. */
export function fileStamps({ system }: Runtime, paths: readonly string[]): Observable<unknown> {
  return followFiles(system, (reading) =>
    Promise.all(
      paths.map(async (path) => {
        await watchThroughLinks(system, reading, path);
        const stats = await system.files.stat(path);
        return [stats?.ino, stats?.size, stats?.ctimeMs];
      }),
    ),
  );
}

function diskInput(path: string): Input {
  return {
    about: 'disk usage changes',
    isPeriodic: true,
    follow: (_, { system: { clock, files } }) =>
      clock.every(DISK_MS).pipe(
        startWith(0),
        concatMap(async () => {
          const { blocks = 0, bfree = 0, bavail = 0 } = (await files.statfs(path)) ?? {};
          // A little finer than `df -h` prints them.
          return [blocks - bfree, bavail].map((count) => Math.round(200 * Math.log(count + 1)));
        }),
      ),
  };
}

export function inputsOf({ inputs, files, disks, repositories }: Dependencies): Input[] {
  return [
    ...Array.from(inputs, (name) => INPUTS[name]),
    ...Array.from(repositories, ([directory, readsTree]) => gitInput(directory, readsTree)),
    ...Array.from(disks, diskInput),
    ...Array.from(files, (path): Input => ({
      about: `${path} changes`,
      follow: (_, runtime) => fileStamps(runtime, [path]),
    })),
  ];
}

/** The state of all the inputs, as one text. */
export function followInputs(
  inputs: readonly Input[],
  call: Call,
  runtime: Runtime,
): Observable<string> {
  const each = inputs.map((input) => input.follow(call, runtime));
  return combineLatest([of(0), ...each]).pipe(map((states) => JSON.stringify(states)));
}
