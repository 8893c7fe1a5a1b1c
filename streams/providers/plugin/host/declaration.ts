import * as v from 'valibot';
import type { Plugin } from '../../../../plugin';
import { NAME, NAME_RULE } from '../../../runtime/catalog';
import { hasOpenGroup, placeholdersIn } from '../../../runtime/segment';
import { dig } from '../../../text/json';
import type { Declaration } from '../messages';
import { describeValue } from './values';

const API = 1;
const MOST_FIELDS = 100;
const MOST_TEXT = 1000;
const FIELDS = "an object such as { title: 'The song.' }";

const text = v.pipe(
  v.string('a string'),
  v.maxLength(MOST_TEXT, `at most ${MOST_TEXT} characters`),
);

// Other keys are ignored, so that a plugin can have methods of its own.
const pluginSchema = v.object({
  scope: v.optional(v.picklist(['global', 'path'], "'global' or 'path'"), 'global'),
  fields: v.pipe(
    v.custom((input) => !Array.isArray(input), FIELDS),
    v.record(v.pipe(v.string(), v.regex(NAME, `a name that is ${NAME_RULE}`)), text, FIELDS),
    v.minEntries(1, FIELDS),
    v.maxEntries(MOST_FIELDS, `at most ${MOST_FIELDS} fields`),
  ),
  segment: v.optional(
    v.object(
      { label: v.optional(text), icon: v.optional(text), format: v.optional(text) },
      "an object such as { label: 'MPD', format: '{title}' }",
    ),
    {},
  ),
  watch: v.function('a function'),
});

/** The plugin among a module's exports. TypeScript's CommonJS output nests it one level deeper. */
export function pluginIn(exports: { default?: unknown }): Plugin {
  const nested = dig(exports.default, '__esModule') && dig(exports.default, 'default');
  const plugin = nested ?? exports.default;
  if (typeof plugin !== 'object' || plugin === null) {
    throw new Error(
      `expected \`export default { api: ${API}, fields, watch }\`, found ${describeValue(plugin)}`,
    );
  }
  return plugin as Plugin;
}

/** Throws an error that names what is wrong. */
export function declarationOf(plugin: object): Declaration {
  const { api } = plugin as { api?: unknown };
  if (typeof api === 'number' && api > API) {
    throw new Error(`needs api ${api}, but this statusd has api ${API}; upgrade statusd`);
  }
  if (api !== API) throw new Error(`api: expected ${API}, found ${describeValue(api)}`);
  const result = v.safeParse(pluginSchema, plugin);
  if (!result.success) {
    const [issue] = result.issues;
    const key = v.getDotPath(issue) ?? '';
    throw new Error(
      issue.input === undefined
        ? `${key} is missing`
        : `${key}: expected ${issue.message}, found ${describeValue(issue.input)}`,
    );
  }
  const { scope, fields, segment } = result.output;
  const names = Object.keys(fields);
  const { format = `{${names[0] ?? ''}}` } = segment;
  const unknown = placeholdersIn(format).find((field) => !names.includes(field));
  if (unknown) {
    throw new Error(`segment.format: {${unknown}} is not a field; expected ${names.join(', ')}`);
  }
  if (hasOpenGroup(format)) {
    throw new Error('segment.format: expected each group to be closed, as in {? by {artist}}');
  }
  return { scope, fields, segment: { ...segment, format } };
}
