import { choice, flag } from '../../streams/runtime/settings';
import type { Arguments } from '../protocol/request';
import { PRESETS } from './line/presets';

/** The config's top-level keys that features read. */
export const FEATURE_SETTINGS = {
  adopt: flag(
    false,
    'Swap the `#()` jobs of known themes for values, and put them back on `stop`.',
  ),
  preset: choice(
    ['none', ...PRESETS],
    'A ready-made status line, applied at each `statusd start`.',
  ),
};

export type FeatureSettings = Arguments<typeof FEATURE_SETTINGS>;
