// The interface between statusd and a plugin. docs/plugins.md explains it.

export type Json = string | number | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

export interface WatchContext<Options = JsonObject> {
  /** The `options` table from the config, or an empty object. statusd does not check it. */
  options: Options;
  /** The pane's directory if `scope` is `path`, and otherwise the home directory. */
  path: string;
  /** Aborted when the values are no longer wanted. Pass it to timers, sockets and processes. */
  signal: AbortSignal;
}

/** What statusd needs of an observable. Any RxJS observable fits. */
export interface Subscribable<T> {
  subscribe(observer: {
    next: (value: T) => void;
    error: (error: unknown) => void;
    complete: () => void;
  }): { unsubscribe(): void };
}

/** Each value replaces the one before. A field that is left out has no data. */
export type Updates<Values> = AsyncIterable<Partial<Values>> | Subscribable<Partial<Values>>;

/** How `#{@NAME}` and the part `NAME` of a themed line are drawn. The user's config overrides it. */
export interface Segment {
  /** A short word before the text, such as `MPD`. */
  label?: string;
  /** Replaces the label for users with `icons = "nerd"`. */
  icon?: string;
  /** Such as `{title}{? by {artist}}`. By default, the first field. */
  format?: string;
}

/** The default export of a plugin's module. */
export interface Plugin<Values extends object = JsonObject, Options extends object = JsonObject> {
  /** The version of this interface. */
  api: 1;
  /** `global`, the default, calls `watch` once. `path` calls it for each visible pane's directory. */
  scope?: 'global' | 'path';
  /** Each field's name, with a one-line description. */
  fields: { readonly [Field in keyof Values]-?: string };
  segment?: Segment;
  watch(context: WatchContext<Options>): Updates<Values> | Promise<Updates<Values>>;
}
