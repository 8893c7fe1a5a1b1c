import type { Sample } from '../runtime/provider';

/** The value of a plugin's `@` setting, if the user has given it one. */
export type Setting = (name: string) => string | undefined;

/** One of another plugin's `#{…}` names. */
export interface Placeholder {
  provider: string;
  fields: readonly string[];
  /** The options that `draw` may read. */
  settings: readonly string[];
  /** A tmux format, made of numbers and the user's own settings and never of outside text. */
  draw(sample: Sample, setting: Setting): string;
}
