import type { Environment } from '../../../streams/system/directories';

/** glibc would keep what each of Node's threads has freed. It reads these as the daemon starts. */
const ALLOCATOR = { MALLOC_ARENA_MAX: '1', MALLOC_TRIM_THRESHOLD_: '131072' };

/** The environment to start a daemon with. Node would read extra certificates at once, so they are held back. */
export function daemonEnvironment({ NODE_EXTRA_CA_CERTS, ...env }: Environment): Environment {
  return { ...ALLOCATOR, ...env, STATUSD_CA_CERTS: NODE_EXTRA_CA_CERTS };
}

/** Keeps the daemon's children from inheriting the allocator settings. */
export function forgetAllocator(env: NodeJS.ProcessEnv): void {
  const ours = Object.entries(ALLOCATOR).filter(([name, value]) => env[name] === value);
  for (const [name] of ours) Reflect.deleteProperty(env, name);
}
