import { parse } from 'smol-toml';
import * as v from 'valibot';
import { BUILT_IN } from '../../../streams/providers/registry';
import { SECTIONS } from '../../../streams/providers/sections';
import { attempt } from '../../../streams/system/errors';
import { LIMITS } from '../../../streams/limits';
import { dig, isRecord } from '../../../streams/text/json';
import { SETTING_PREFIX, type TmuxSettings } from '../../tmux/demand/options';
import { interpret, type Config } from './parse';
import { topLevelSettings } from './schema';

const WHOLE_CONFIG = v.object({
  ...topLevelSettings.entries,
  ...Object.fromEntries(
    BUILT_IN.map(({ name, settings, isRepeatable }) => [
      name,
      isRepeatable ? { ...settings, rest: settings } : settings,
    ]),
  ),
  ...Object.fromEntries(
    SECTIONS.map(({ origin, settings }) => [origin, v.record(v.string(), settings)]),
  ),
});

interface SchemaKey {
  path: string[];
  /** Undefined for a key that does not exist. */
  schema?: unknown;
}

const unwrapped = (schema: unknown) => dig(schema, 'wrapped') ?? schema;
const keysOf = (schema: unknown) =>
  Object.keys(dig(unwrapped(schema), 'entries') ?? {}).sort((a, b) => b.length - a.length);

/** A dash stands for both a dot and an underscore, so only the schema can tell which. */
function keyFor(outer: unknown, name: string): SchemaKey {
  const schema = unwrapped(outer);
  const plain = name.replaceAll('-', '_');
  const named = dig(schema, 'value');
  if (named) {
    const key = keysOf(named).find((one) => plain.endsWith(`_${one}`));
    if (key === undefined) return { path: [name], schema: named };
    const { path, schema: inner } = keyFor(named, key);
    return { path: [name.slice(0, -key.length - 1), ...path], schema: inner };
  }
  for (const key of keysOf(schema)) {
    const inner = unwrapped(dig(schema, 'entries', key));
    if (plain === key) return { path: [key], schema: inner };
    if (plain.startsWith(`${key}_`) && (dig(inner, 'entries') ?? dig(inner, 'value'))) {
      const rest = keyFor(inner, name.slice(key.length + 1));
      return { ...rest, path: [key, ...rest.path] };
    }
  }
  const rest = dig(schema, 'rest');
  const repeated = rest ? keyFor({ value: rest }, name) : undefined;
  return repeated && repeated.path.length > 1 ? repeated : { path: [plain] };
}

function flagIn(text: string): boolean | undefined {
  if (/^(on|true|yes|1)$/i.test(text)) return true;
  return /^(off|false|no|0)$/i.test(text) ? false : undefined;
}

/** To tmux every value is text. This is the first reading of it that the key accepts. */
function valueFor(schema: unknown, text: string): unknown {
  const asToml = attempt(() => parse(`value = ${text}`, { maxDepth: LIMITS.nesting }).value);
  const readings = [
    typeof asToml === 'object' ? asToml : undefined,
    text,
    flagIn(text),
    asToml,
    text.split(/[\s,]+/).filter(Boolean),
  ];
  const fits = (value: unknown) => value !== undefined && v.is(schema as v.GenericSchema, value);
  return (schema ? readings.find(fits) : undefined) ?? text;
}

function withValue(data: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const table = isRecord(data) ? data : {};
  return { ...table, [key]: withValue(dig(table, key), rest, value) };
}

const sharedLength = (a: readonly string[], b: readonly string[]) =>
  [...a, undefined].findIndex((key, index) => key === undefined || key !== b[index]);

function settingsWithKeys(settings: TmuxSettings) {
  return Object.entries(settings).map(([option, text]) => {
    const { path, schema } = keyFor(WHOLE_CONFIG, option.slice(SETTING_PREFIX.length));
    return { option, path, value: valueFor(schema, text) };
  });
}

/** The settings in tmux that hide another value in the file, each with its key there. */
export function overridingSettings({ data }: Config, settings: TmuxSettings) {
  const asText = (value: unknown) => JSON.stringify(Array.isArray(value) ? value.join(' ') : value);
  return settingsWithKeys(settings).filter(({ path, value }) => {
    const inFile = dig(data, ...path);
    return inFile !== undefined && asText(inFile) !== asText(value);
  });
}

/** The file's config, with `set -g @statusd-cpu-interval 5s` and the like put over it. A mistyped theme gives way to `lastTheme`. */
export function withTmuxSettings(
  file: Config,
  settings: TmuxSettings,
  lastTheme = file.settings.theme,
): Config {
  const all = settingsWithKeys(settings);
  if (all.length === 0) return file;
  const data = all.reduce<unknown>(
    (old, { path, value }) => withValue(old, path, value),
    file.data,
  );
  const locate = (path: readonly string[], text: string) => {
    const [nearest] = all.toSorted(
      (a, b) => sharedLength(b.path, path) - sharedLength(a.path, path),
    );
    const option = nearest?.option ?? '';
    // A reload does not unset an option whose line was corrected.
    const cure = text.startsWith('unknown key')
      ? ` (tmux keeps it until \`tmux set -gu ${option}\`)`
      : '';
    return file.problems.find((old) => old.endsWith(text)) ?? `${option}: ${text}${cure}`;
  };
  const previous = { ...file, settings: { ...file.settings, theme: lastTheme } };
  const config = interpret(data as Config['data'], locate, previous);
  return { ...config, problems: [...new Set([...file.problems, ...config.problems])] };
}
