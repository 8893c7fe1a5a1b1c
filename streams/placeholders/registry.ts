import type { Placeholder } from './placeholder';
import { TMUX_BATTERY } from './tmux-battery';
import { TMUX_CPU } from './tmux-cpu';

/** tmux styles an unknown `#{name}` up in the environment, so a hidden variable answers for it. */
export const PLACEHOLDERS: ReadonlyMap<string, Placeholder> = new Map([
  ...TMUX_CPU,
  ...TMUX_BATTERY,
]);

export const DROP_IN_PLUGINS = /tmux-(cpu|battery)(?![\w-])/;
