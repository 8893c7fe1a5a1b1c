import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../protocol/build';

export const PRESETS = ['minimal', 'developer', 'powerline'] as const;

export const presetPath = (name: string) => join(PACKAGE_ROOT, 'presets', `${name}.tmux`);
