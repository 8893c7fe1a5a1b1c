import { map, type Observable } from 'rxjs';
import { configPath } from '../../../streams/system/directories';
import { followFiles, watchThroughLinks } from '../../../streams/operators/follow-files';
import { LIMITS } from '../../../streams/limits';
import type { System } from '../../../streams/system/system';
import { defaultConfig, parseConfig, unreadable, type Config } from './parse';

/** An editor empties or moves the file before it writes; that state must not be applied. */
const SAVE_MS = 75;

export { configPath };

export async function loadConfig(
  { env, files }: Pick<System, 'env' | 'files'>,
  previous?: Config,
): Promise<Config> {
  const path = configPath(env);
  try {
    if ((await files.stat(path))?.isDirectory()) {
      throw new Error(`${path} is a folder; expected a TOML file`);
    }
    const bytes = await files.bytes(path, LIMITS.configBytes);
    return bytes ? parseConfig(path, bytes, previous) : defaultConfig();
  } catch (error) {
    return unreadable(path, error, previous);
  }
}

/** The config once it is being watched, after each save, and each time that `reread$` asks. */
export function followConfigFile(
  system: System,
  first: Config,
  reread$: Observable<unknown>,
): Observable<Config> {
  let last = first;
  return followFiles(
    system,
    async (reading) => {
      await watchThroughLinks(system, reading, configPath(system.env));
      if (reading.trigger.isFileChange) await new Promise((done) => setTimeout(done, SAVE_MS));
      return (last = await loadConfig(system, last));
    },
    { also$: reread$.pipe(map(() => ({ cause: 'reload' }))) },
  );
}
