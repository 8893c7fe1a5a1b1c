import type { ProcessSpec } from '../system/launch';
import type { System } from '../system/system';

/** One of macOS's own programs. The PATH of a tmux server need not have their folders. */
export const macCommand = ({ env }: System, file: string, ...args: string[]): ProcessSpec => ({
  file,
  args,
  env: { PATH: `${env.PATH ?? ''}:/usr/bin:/usr/sbin:/sbin`, LC_ALL: 'C' },
});
