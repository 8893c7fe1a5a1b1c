import { parse, TomlError } from 'smol-toml';
import * as v from 'valibot';
import { messageOf } from '../../../streams/system/errors';
import { dig, entriesOf, isRecord } from '../../../streams/text/json';
import { LIMITS } from '../../../streams/limits';
import type { Provider } from '../../../streams/runtime/provider';
import { BUILT_IN, RESERVED } from '../../../streams/providers/registry';
import { SECTIONS } from '../../../streams/providers/sections';
import {
  Catalog,
  declaredFields,
  NAME,
  NAME_RULE,
  optionNameOf,
  ORIGIN_NAMES,
  type ConfiguredProvider,
} from '../../../streams/runtime/catalog';
import type { SegmentConfig } from '../../../streams/runtime/settings';
import { hasOpenGroup, placeholdersIn } from '../../../streams/runtime/segment';
import { decodeText, EncodingError } from '../../../streams/text/decode';
import { nearestInSpelling } from '../../../streams/text/nearest';
import { partProblems, themeProblem } from '../../features/line/check';
import { dotted, explainIssue, explainSyntax, explainUnknownKey } from './explain';
import { lineOf } from './locate';
import { topLevelSettings, type Settings } from './schema';

export interface Config {
  settings: Settings;
  sources: ConfiguredProvider[];
  /** Each as `file:line: what is wrong`. */
  problems: string[];
  /** What the settings were made from. */
  data: Record<string, unknown>;
}

/** Records a problem with the key at `path`, and returns it with where that key was set. */
export type Report = (path: readonly string[], text: string) => string;

/** The parsed value, or the first of the problems that it reported. */
function check<T>(
  schema: v.GenericSchema<unknown, T>,
  section: string[],
  input: unknown,
  report: Report,
) {
  if (Array.isArray(input)) {
    return { problem: report(section, `${dotted(section)}: expected a table, found a list`) };
  }
  const result = v.safeParse(schema, input);
  if (result.success) return { value: result.output };
  const [problem] = result.issues.map((issue) => {
    const { path, text } = explainIssue(schema, section, issue);
    return report(path, text);
  });
  return { problem };
}

function checkFormat(
  provider: Provider,
  section: string[],
  { format = '' }: SegmentConfig,
  report: Report,
) {
  const fields = declaredFields(provider);
  const unknown = placeholdersIn(format).find(
    (field) => !provider.openFields && !fields.includes(field),
  );
  const path = [...section, 'format'];
  if (hasOpenGroup(format)) {
    const example = '{? ↑{ahead}}';
    return report(path, `${dotted(path)}: expected each group to be closed, as in ${example}`);
  }
  return (
    unknown &&
    report(path, `${dotted(path)}: {${unknown}} is not a field; expected ${fields.join(', ')}`)
  );
}

function builtInSource(
  provider: Provider,
  section: string[],
  input: unknown,
  report: Report,
): ConfiguredProvider {
  const { value, problem } = check(provider.settings, section, input, report);
  const config = (value ?? {}) as SegmentConfig;
  const parts = value && provider.partsFor?.(value);
  return {
    provider: parts ? { ...provider, parts } : provider,
    config,
    origin: 'builtin',
    isOverridable: !RESERVED.includes(provider),
    problem: problem ?? checkFormat(provider, section, config, report),
  };
}

/** `[disk]`, and a further provider for each section such as `[disk.data]`. */
function repeatedSources(provider: Provider, input: Record<string, unknown>, report: Report) {
  const isSection = ([key, value]: [string, unknown]) =>
    isRecord(value) && !dig(provider.settings, 'entries', key);
  const own = Object.fromEntries(Object.entries(input).filter((entry) => !isSection(entry)));
  const further = Object.entries(input)
    .filter(isSection)
    .flatMap(([name, keys]) => {
      const section = [provider.name, name];
      if (!NAME.test(name) || declaredFields(provider).includes(name)) {
        report(section, `${dotted(section)}: a name is ${NAME_RULE}, and not that of a field`);
        return [];
      }
      const label = {
        plain: name.toUpperCase(),
        nerd: `${provider.segment.partLabel?.nerd ?? ''} ${name}`,
      };
      const copy = {
        ...provider,
        name: section.join('_'),
        segment: { ...provider.segment, label, partLabel: label },
      };
      return { ...builtInSource(copy, section, keys, report), isOverridable: false };
    });
  return [builtInSource(provider, [provider.name], own, report), ...further];
}

function builtInSources(data: Record<string, unknown>, report: Report): ConfiguredProvider[] {
  return BUILT_IN.flatMap((provider) => {
    const input = data[provider.name] ?? {};
    return provider.isRepeatable && isRecord(input)
      ? repeatedSources(provider, input, report)
      : builtInSource(provider, [provider.name], input, report);
  });
}

/** A section that is broken also disables those that borrow from it. */
function withBorrowed(sources: readonly ConfiguredProvider[]): ConfiguredProvider[] {
  return sources.map((source) => {
    const { section, keys = [] } = source.provider.borrows ?? {};
    const lender = sources.find(({ provider }) => provider.name === section);
    if (!lender) return source;
    const borrowed = Object.entries(lender.config).filter(([key]) => keys.includes(key));
    const config = { ...source.config, ...Object.fromEntries(borrowed) };
    return { ...source, config, problem: source.problem ?? lender.problem };
  });
}

function ownSources(
  data: Record<string, unknown>,
  builtIn: readonly ConfiguredProvider[],
  report: Report,
): ConfiguredProvider[] {
  const taken = new Catalog();
  taken.configure(builtIn);
  const own: ConfiguredProvider[] = [];
  for (const kind of SECTIONS) {
    const { origin } = kind;
    const sections = data[origin] ?? {};
    if (!isRecord(sections)) {
      report([origin], `${origin}: expected sections such as [${origin}.NAME]`);
    }
    for (const [name, input] of entriesOf(sections)) {
      const section = [origin, name];
      const rival = own.find(({ provider }) => provider.name === name);
      const fault =
        (!NAME.test(name) && `a name is ${NAME_RULE}`) ||
        (taken.ownerOf(name) && 'a built-in provider has this name; choose another') ||
        (rival &&
          `${rival.origin === 'http' ? 'an' : 'a'} ${ORIGIN_NAMES[rival.origin]} has this name; choose another`);
      if (fault) {
        report(section, `${dotted(section)}: ${fault}`);
        continue;
      }
      const { value, problem } = check(kind.settings, section, input, report);
      const [provider, config] = [kind.provider(name, value), value ?? {}];
      own.push({
        provider,
        config,
        origin,
        problem: problem ?? checkFormat(provider, section, config, report),
      });
    }
  }
  return own;
}

function topLevel(data: Record<string, unknown>, fallback: Settings, report: Report): Settings {
  const { entries } = topLevelSettings;
  const known = [
    ...Object.keys(entries),
    ...BUILT_IN.map(({ name }) => name),
    ...SECTIONS.map(({ origin }) => origin),
  ];
  for (const key of Object.keys(data)) {
    if (!known.includes(key)) report([key], explainUnknownKey([key], known));
  }
  const checked = Object.keys(entries).map((key) => {
    const { value } = check(topLevelSettings, [], { [key]: data[key] }, report);
    return [key, (value ?? fallback)[key as keyof Settings]];
  });
  return Object.fromEntries(checked) as Settings;
}

/** A name that is unknown now may be stored later, so only a near miss is a mistake. */
function checkPublish(names: readonly string[], catalog: Catalog, report: Report): void {
  const known = catalog.keys().map((key) => key.replace('.', '_'));
  for (const name of names.map((key) => optionNameOf(key).slice(1))) {
    const guess =
      name.length > 5 && !catalog.parseOption(name) && nearestInSpelling(name, known, 2);
    if (guess) report(['publish'], `publish: unknown name ${name}; did you mean ${guess}?`);
  }
}

/** With an unknown theme, the one from before stays. */
function checkLine(
  settings: Settings,
  catalog: Catalog,
  report: Report,
  previous?: Settings,
): Settings {
  for (const key of ['left', 'right', 'second_left', 'second_right', 'priority'] as const) {
    for (const problem of partProblems(settings[key] ?? [], catalog, Object.keys(settings.part))) {
      report([key], `${key}: ${problem}`);
    }
  }
  const problem = themeProblem(settings.theme, settings);
  if (!problem) return settings;
  report(['theme'], problem);
  return { ...settings, theme: previous?.theme };
}

export function defaultConfig(): Config {
  return {
    settings: v.parse(topLevelSettings, {}),
    sources: withBorrowed(builtInSources({}, () => '')),
    problems: [],
    data: {},
  };
}

/** For a file that cannot be read at all: everything stays as it was. */
export function unreadable(
  file: string,
  error: unknown,
  previous: Config | undefined,
  toml = '',
): Config {
  let problem = messageOf(error);
  if (error instanceof TomlError || error instanceof EncodingError) {
    problem = `${file}:${error.line}: ${explainSyntax(problem, toml.split('\n')[error.line - 1] ?? '')}`;
  }
  return { ...(previous ?? defaultConfig()), problems: [problem] };
}

/**
 * What is broken keeps its setting from `previous`; with none, a broken section disables its
 * provider alone, and a broken key above the sections takes its default.
 */
export function interpret(data: Config['data'], locate: Report, previous?: Config): Config {
  const problems: string[] = [];
  const report: Report = (path, text) => {
    const problem = locate(path, text);
    problems.push(problem);
    return problem;
  };
  const given = topLevel(data, previous?.settings ?? v.parse(topLevelSettings, {}), report);
  const builtIn = builtInSources(data, report);
  const sources = [...builtIn, ...ownSources(data, builtIn, report)].map((source) => {
    const before = previous?.sources.find(
      ({ provider, origin }) => provider.name === source.provider.name && origin === source.origin,
    );
    return source.problem && before && !before.problem ? before : source;
  });
  const catalog = new Catalog();
  catalog.configure(sources);
  checkPublish(given.publish, catalog, report);
  const settings = checkLine(given, catalog, report, previous?.settings);
  return { settings, sources: withBorrowed(sources), problems, data };
}

/** Never throws. */
export function parseConfig(file: string, bytes: Buffer, previous?: Config): Config {
  let toml = '';
  let data: Record<string, unknown>;
  try {
    toml = decodeText(bytes);
    data = parse(toml, { maxDepth: LIMITS.nesting });
  } catch (error) {
    return unreadable(file, error, previous, toml);
  }
  return interpret(data, (path, text) => `${file}:${lineOf(toml, path)}: ${text}`, previous);
}
