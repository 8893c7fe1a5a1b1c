import { resolve } from 'node:path';
import { configPath } from '../config/load';
import { forgetAllocator } from './allocator';

/** A git hook may have started the daemon; its repository must not become every repository. */
const GIT_LOCATION =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|PREFIX|NAMESPACE|CONFIG|CONFIG_PARAMETERS)$/;

/** Makes the process independent of where it was started. */
export function detachEnvironment(): void {
  const { env } = process;
  if (env.STATUSD_CONFIG) env.STATUSD_CONFIG = configPath(env);
  for (const name of ['STATUSD_RUNTIME_DIR', 'STATUSD_SYSROOT']) {
    if (env[name]) env[name] = resolve(env[name]);
  }
  for (const name of Object.keys(env)) {
    if (GIT_LOCATION.test(name)) Reflect.deleteProperty(env, name);
  }
  forgetAllocator(env);
  process.chdir('/');
}
