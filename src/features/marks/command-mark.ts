import { basename } from 'node:path';
import type { Mark } from '../../../streams/runtime/marks';
import { humanDuration } from '../../../streams/text/numbers';
import type { FinishedCommand } from '../../protocol/shell-reports';

function durationOf(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 60) return `${seconds}s`;
  return (
    humanDuration(seconds) + (seconds < 3600 ? ` ${String(seconds % 60).padStart(2, '0')}s` : '')
  );
}

/** The mark for a long command, as in `✓ make 3m 05s`. */
export function commandMark({ status, ms, name }: Omit<FinishedCommand, 'pane'>): Omit<Mark, 'at'> {
  return {
    state: status === 0 ? 'done' : 'failed',
    text: `${basename(name)} ${durationOf(ms)}`.trim(),
  };
}
