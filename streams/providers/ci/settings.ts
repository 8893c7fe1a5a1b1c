import * as v from 'valibot';
import { forgeSettings } from '../../forge/settings';
import { attempt } from '../../system/errors';
import { described, quoted, segmentSettings, table, whole } from '../../runtime/settings';
import { signSettings } from './draw';

const pattern = v.pipe(
  v.string(),
  v.check((source) => attempt(() => new RegExp(source)) !== undefined, 'a regular expression'),
);

export const ciSettings = table({
  ...forgeSettings.entries,
  rename: v.optional(
    described(
      v.record(pattern, quoted(), 'a table of regular expressions and their replacements'),
      'Regular expressions and their replacements, applied in order to check names.',
    ),
    {},
  ),
  max_checks: whole(
    6,
    [1, 1000],
    'The most checks that `status` lists by name. The rest are shown as a count.',
  ),
  signs: signSettings,
  ...segmentSettings,
});

export type CiConfig = v.InferOutput<typeof ciSettings>;
