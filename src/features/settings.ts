import * as v from 'valibot';
import { choice, described, text } from '../../streams/runtime/settings';
import type { Arguments } from '../protocol/request';
import { LINE_SETTINGS } from './line/settings';

/** The config's top-level keys that features read. */
export const FEATURE_SETTINGS = {
  adopt: v.optional(
    described(
      v.union([v.boolean(), v.literal('all')], 'true, false or "all"'),
      'Take over the `#()` jobs in your status line where that is certain to change nothing. With `"all"`, also run the others less often, side effects included. `statusd jobs` lists them.',
    ),
    false,
  ),
  notify_terminal: choice(
    ['off', 'auto', 'osc9', 'osc99', 'osc777'],
    'The escape sequence that sends desktop notifications through the terminal.',
  ),
  notify_command: text(
    'A shell command to run for each desktop notification. `$1` is its title and `$2` its text.',
  ),
  ...LINE_SETTINGS,
  icons: choice(['plain', 'nerd'], 'With `nerd`, segments use icons from a Nerd Font.'),
};

export type FeatureSettings = Arguments<typeof FEATURE_SETTINGS>;
