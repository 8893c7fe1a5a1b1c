import { isatty } from 'node:tty';
import type { JobReport } from '../../features/jobs/report';
import { print } from '../output/print';
import { confirmed } from './confirm';

/** Asks whether to set `adopt` to `all`, if jobs stay with tmux. Where nobody can be asked, it says how. */
export async function wantsSlowing(
  jobs: readonly JobReport[],
  { yes, confirm = confirmed }: { yes?: boolean; confirm?: (question: string) => Promise<boolean> },
): Promise<boolean> {
  const count = jobs.filter(({ treatment }) => treatment === 'tmux').length;
  if (count === 0) return false;
  const [stay, them] = count > 1 ? ['jobs stay', 'them'] : ['job stays', 'it'];
  print(
    `${count} ${stay} with tmux. With \`set -g @statusd-adopt all\`, statusd runs ${them} as seldom as every 30 s while the text stays the same. That also slows any side effect.`,
  );
  return !yes && isatty(0) && confirm('Turn that on?').catch(() => false);
}
