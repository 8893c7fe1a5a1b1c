import { readFileSync } from 'node:fs';
import { Option } from 'commander';
import { presetPath, PRESETS } from '../features/line/presets';

export const presetOption = new Option('--preset <name>', 'a ready-made status line').choices(
  PRESETS,
);

export function readPreset(name: string): string {
  return readFileSync(presetPath(name), 'utf8');
}
