import type * as v from 'valibot';
import { choice, duration, flag, list, table } from '../../../streams/runtime/settings';
import { FEATURE_SETTINGS } from '../../features/settings';

/** The keys above the first section. */
export const topLevelSettings = table({
  publish: list('Names to keep fresh even if no format has them, such as `git_branch`.'),
  link: choice(
    ['auto', 'control', 'plain'],
    'Whether the link uses control mode. With `auto`, it does from tmux 3.8.',
  ),
  seat: choice(
    ['auto', 'guest', 'own'],
    "Attach the link to a client's session, or to its own. With `auto`, it has no session.",
  ),
  park: flag(true, 'Rest while nobody is attached.'),
  quiet: flag(false, 'Publish server-wide values as hidden variables, which repaint nothing.'),
  ...FEATURE_SETTINGS,
  idle_exit: duration(
    '10m',
    'A daemon with no tmux server exits after this long without a request.',
  ),
});

export type Settings = v.InferOutput<typeof topLevelSettings>;
