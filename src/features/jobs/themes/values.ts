import type { Sample } from '../../../../streams/runtime/provider';
import { numberOf } from '../../../../streams/runtime/segment';
import type { KnownScript } from '../known-scripts';
import { gitInput } from '../on-change/git-input';

export const textOf = ({ values }: Sample, field: string) => {
  const value = values[field];
  return typeof value === 'string' ? value : '';
};

export const loadAverages = (sample: Sample) =>
  ['load1', 'load5', 'load15'].flatMap((field) => numberOf(sample, field)?.toFixed(2) ?? []);

/** A script that asks tmux for the pane's directory, and runs git there. */
export const gitInPane: KnownScript = () => ({
  inputs: [gitInput({ readsTree: true })],
  keys: ['#{pane_current_path}'],
  inPane: true,
});

/** Elsewhere, these themes add up what `ps` prints, which is another number. */
export const onLinux =
  (script: KnownScript): KnownScript =>
  (setting) =>
    process.platform === 'linux' ? script(setting) : undefined;
