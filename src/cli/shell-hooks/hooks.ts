import { bash } from './bash';
import { fish } from './fish';
import { zsh } from './zsh';

/** Each uses builtins alone: it writes small files into the folder, which the daemon watches. */
export const HOOKS = { bash, zsh, fish };
