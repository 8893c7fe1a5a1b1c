import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option } from 'commander';
import { PACKAGE_ROOT } from '../daemon/build';

const PRESETS = ['minimal', 'developer', 'powerline'];

export const presetOption = new Option('--preset <name>', 'a ready-made status line').choices(
  PRESETS,
);

export function readPreset(name: string): string {
  return readFileSync(join(PACKAGE_ROOT, 'presets', `${name}.tmux`), 'utf8');
}
