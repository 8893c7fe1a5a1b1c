import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { ownDirectory } from '../../../streams/system/directories';
import { createStore } from '../../../streams/system/store';
import type { System } from '../../../streams/system/system';

/** Remembers on disk which commands statusd guessed wrong about, and why. */
export function handedBackJobs({ env, warn }: System) {
  const folder = join(ownDirectory(env, 'STATE'), 'handed-back');
  const store = createStore(folder, warn);
  return {
    reasonFor(command: string): string | undefined {
      const reason = store.read(command);
      return typeof reason === 'string' ? reason : undefined;
    },
    add: (command: string, reason: string) => store.write(command, reason),
    forgetAll: () => rmSync(folder, { recursive: true, force: true }),
  };
}

export type HandedBack = ReturnType<typeof handedBackJobs>;
