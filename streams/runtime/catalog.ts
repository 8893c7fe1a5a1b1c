import {
  defer,
  distinctUntilChanged,
  filter,
  map,
  startWith,
  Subject,
  type Observable,
} from 'rxjs';
import type { Part, Provider } from './provider';
import type { SegmentConfig } from './settings';
import { digText } from '../text/json';
import { nearest } from '../text/nearest';

/** A provider with its settings. */
export interface ConfiguredProvider {
  provider: Provider;
  config: SegmentConfig;
  origin: 'builtin' | 'script' | 'http' | 'plugin' | 'put';
  /** A script, a stored value or a tmux option of the same name overrides it. */
  isOverridable?: boolean;
  /** Why it is disabled: its section of the config is broken. */
  problem?: string;
  /** What the config gave, if the provider has been declared again since. */
  configured?: ConfiguredProvider;
}

export const ORIGIN_NAMES: Readonly<Record<ConfiguredProvider['origin'], string>> = {
  builtin: 'built-in provider',
  script: 'script',
  http: 'HTTP source',
  plugin: 'plugin',
  put: 'stored value',
};

/** A field, or with no field the whole provider. */
export interface Key {
  name: string;
  field?: string;
}

/** What providers, scripts and their fields may be called, so that tmux can name them. */
export const NAME = /^[A-Za-z][\w-]{0,63}$/;
export const NAME_RULE = 'a letter followed by letters, digits, _ or -';

/** tmux's name for a key in any spelling: `git_branch`, `@git_branch` or `git.branch`. */
export const optionNameOf = (key: string) => `@${key.replace(/^@/, '').replace('.', '_')}`;

export function declaredFields(provider: Provider): string[] {
  return provider.parts.flatMap((part) => Object.keys(part.fields));
}

function gives({ fields, family }: Part<unknown>, field: string): boolean {
  return (
    Object.hasOwn(fields, field) ||
    (family !== undefined && field.startsWith(family.prefix) && field !== family.prefix)
  );
}

export function partsFor(provider: Provider, fields?: readonly string[]): readonly Part<unknown>[] {
  if (!fields || provider.openFields) return provider.parts;
  return provider.parts.filter((part) => fields.some((field) => gives(part, field)));
}

function hasField({ provider }: ConfiguredProvider, field: string): boolean {
  return provider.openFields ? field !== '' : provider.parts.some((part) => gives(part, field));
}

/** What the user must still set before this provider can run. */
export function missingSetting({ provider: { requires }, config, problem }: ConfiguredProvider) {
  return requires && !digText(config, requires.key)?.trim()
    ? (problem ?? requires.message)
    : undefined;
}

export class UnknownKey extends Error {
  readonly code = 'unknown_key';

  constructor(key: string, known: Iterable<string>) {
    const guess = nearest(key, known);
    const cure = guess ? `did you mean ${guess}?` : '`statusd providers` lists the keys';
    super(`unknown key "${key.slice(0, 80)}"; ${cure}`);
  }
}

/** The providers that exist now, and how their keys are spelt. */
export class Catalog {
  /** The name of a provider that came, went or changed. */
  readonly changed$ = new Subject<string>();
  private readonly sources = new Map<string, ConfiguredProvider>();
  private readonly overridable = new Map<string, ConfiguredProvider>();

  get(name: string): ConfiguredProvider | undefined {
    return this.sources.get(name) ?? this.overridable.get(name);
  }

  /** Even if something of the user's has taken its name. */
  builtIn(name: string): ConfiguredProvider | undefined {
    return this.overridable.get(name) ?? this.sources.get(name);
  }

  all(): ConfiguredProvider[] {
    const all = [...this.sources.values(), ...this.overridable.values()];
    const rank = ({ origin }: ConfiguredProvider) => Number(origin !== 'builtin');
    return all
      .filter((one) => one === this.get(one.provider.name))
      .sort((a, b) => rank(a) - rank(b));
  }

  follow(name: string): Observable<ConfiguredProvider | undefined> {
    return defer(() => this.changed$.pipe(startWith(name))).pipe(
      filter((changed) => changed === name),
      map(() => this.get(name)),
      distinctUntilChanged(),
    );
  }

  set(name: string, source: ConfiguredProvider | undefined): void {
    if (source) this.mapFor(source).set(name, source);
    else this.sources.delete(name);
    this.changed$.next(name);
  }

  /** Gives a source another declaration, which lasts until its settings change. */
  redeclare(source: ConfiguredProvider, provider: Provider): void {
    if (this.get(provider.name) !== source) return;
    // What draws a provider is kept for as long as its config is the same.
    const config = { ...source.config, segment: provider.segment };
    const configured = source.configured ?? source;
    this.set(provider.name, { ...source, provider, config, configured });
  }

  /** Applies a config. A provider whose settings are as before keeps running. */
  configure(configured: readonly ConfiguredProvider[]): void {
    const settingsOf = (source?: ConfiguredProvider) =>
      JSON.stringify([source?.origin, (source?.configured ?? source)?.config, source?.problem]);
    const names = new Set(
      configured.flatMap(({ provider, isOverridable }) => (isOverridable ? [] : provider.name)),
    );
    for (const [name, { origin }] of this.sources) {
      if (origin !== 'put' && !names.has(name)) this.set(name, undefined);
    }
    for (const source of configured) {
      const { name } = source.provider;
      if (settingsOf(source) !== settingsOf(this.mapFor(source).get(name))) this.set(name, source);
    }
  }

  /** Every key in the command line's spelling. */
  keys(): string[] {
    const usable = this.all().filter((source) => !missingSetting(source));
    return usable.flatMap(({ provider }) => [
      provider.name,
      ...declaredFields(provider).map((field) => `${provider.name}.${field}`),
    ]);
  }

  /** `git.branch` or `git`. Throws, with the nearest key, for anything else. */
  parse(text: string): Key & { source: ConfiguredProvider } {
    const dot = text.indexOf('.');
    const key: Key = dot < 0 ? { name: text } : this.keyOf(text.slice(0, dot), text.slice(dot + 1));
    const source = this.get(key.name);
    const missing = source && missingSetting(source);
    if (missing) throw new Error(missing);
    if (source && (key.field === undefined || hasField(source, key.field))) {
      return { ...key, source };
    }
    throw new UnknownKey(text, this.keys());
  }

  /** `git_branch` or `git`, as tmux spells them after the `@`. Every provider also has `_stale`. */
  parseOption(option: string): Key | undefined {
    const keys: Key[] = [{ name: option }];
    for (let at = option.lastIndexOf('_'); at > 0; at = option.lastIndexOf('_', at - 1)) {
      keys.push(this.keyOf(option.slice(0, at), option.slice(at + 1)));
    }
    const known = keys.filter(({ name, field }) => {
      const source = this.get(name);
      if (!source || missingSetting(source)) return false;
      return field === undefined || field === 'stale' || hasField(source, field);
    });
    const firm = known.filter(({ name }) => this.sources.has(name));
    return firm.find(({ name }) => this.get(name)?.origin === 'builtin') ?? firm[0] ?? known[0];
  }

  /** The provider whose name this is, or one of whose fields, unless it is overridable. */
  ownerOf(name: string): ConfiguredProvider | undefined {
    return this.sources.get(this.parseOption(name)?.name ?? name);
  }

  private keyOf(name: string, field: string): Key {
    const { aliases = {} } = this.get(name)?.provider ?? {};
    return { name, field: Object.hasOwn(aliases, field) ? aliases[field] : field };
  }

  private mapFor({ isOverridable }: ConfiguredProvider): Map<string, ConfiguredProvider> {
    return isOverridable ? this.overridable : this.sources;
  }
}
