import { of } from 'rxjs';
import type { Feature } from '../feature';
import { PLACEHOLDER_NAMES } from './names';

/** Answers for the placeholders of tmux-cpu and tmux-battery, such as `#{cpu_percentage}`. */
export const placeholders = {
  name: 'placeholders',
  start: () => ({ edits$: of(() => ({ names: PLACEHOLDER_NAMES })) }),
} satisfies Feature;
