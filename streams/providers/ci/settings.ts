import * as v from 'valibot';
import { forgeSettings } from '../../forge/settings';
import { replacements, segmentSettings, table, whole } from '../../runtime/settings';
import { signSettings } from './draw';

export const ciSettings = table({
  ...forgeSettings.entries,
  max_checks: whole(
    6,
    [1, 1000],
    'The most checks that `status` lists by name. The rest are shown as a count.',
  ),
  signs: signSettings,
  ...segmentSettings,
  rename: v.optional(
    replacements('Regular expressions and their replacements, applied in order to check names.'),
    {},
  ),
});

export type CiConfig = v.InferOutput<typeof ciSettings>;
