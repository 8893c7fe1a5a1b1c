import type * as v from 'valibot';
import { choice, duration, flag, list, table } from '../../../streams/runtime/settings';
import { FEATURE_SETTINGS } from '../../features/settings';

/** The keys above the first section. */
export const topLevelSettings = table({
  publish: list('Names to publish even if no tmux format uses them, such as `git_branch`.'),
  link: choice(
    ['auto', 'control', 'plain'],
    'Whether the connection to tmux uses control mode. `auto` uses it on tmux 3.8 and later.',
  ),
  seat: choice(
    ['auto', 'guest', 'own'],
    'Which session statusd attaches to: none (`auto`), one of yours (`guest`), or one that it creates (`own`).',
  ),
  park: flag(true, 'Pause all updates while no client is attached.'),
  quiet: flag(
    false,
    'Publish server-wide values as hidden environment variables instead of options, so that updates do not make tmux redraw.',
  ),
  ...FEATURE_SETTINGS,
  idle_exit: duration(
    '10m',
    'If there is no tmux server, the daemon exits after this long without a request.',
  ),
});

export type Settings = v.InferOutput<typeof topLevelSettings>;
