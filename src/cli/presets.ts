import { Option } from 'commander';
import { PRESET_NAMES } from '../features/line/presets';

export const presetOption = new Option('--preset <name>', 'a ready-made status line').choices(
  PRESET_NAMES,
);

export function readPreset(name: string): string {
  return `set -g @statusd-preset ${name}\n`;
}
