import * as v from 'valibot';
import { described, quoted, segmentSettings, table } from '../../runtime/settings';
import { isRecord } from '../../text/json';

const OPTIONS = 'a table such as { port = 6600 }';

export const pluginSettings = table({
  module: described(
    v.pipe(quoted(), v.nonEmpty('a path or the name of a package')),
    "The plugin's file, or the name of a package that is installed beside the config. A relative path starts at the config's folder. Required.",
  ),
  options: v.optional(
    described(
      v.pipe(v.custom(isRecord, OPTIONS), v.record(v.string(), v.unknown())),
      'Settings for the plugin, which gets them as they are.',
    ),
    {},
  ),
  ...segmentSettings,
});

export type PluginConfig = v.InferOutput<typeof pluginSettings>;
