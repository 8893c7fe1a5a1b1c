/** glibc would keep what each of Node's threads has freed. It reads these as the daemon starts. */
export const ALLOCATOR = { MALLOC_ARENA_MAX: '1', MALLOC_TRIM_THRESHOLD_: '131072' };

/** The daemon's children are not to inherit them. */
export function forgetAllocator(env: NodeJS.ProcessEnv): void {
  const ours = Object.entries(ALLOCATOR).filter(([name, value]) => env[name] === value);
  for (const [name] of ours) Reflect.deleteProperty(env, name);
}
