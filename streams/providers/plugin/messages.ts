import type { Plugin, Segment } from '../../../plugin';
import type { Json } from '../../text/json';

// What the daemon and a plugin's process tell each other. This is private: both come from one build.

/** Carries a JSON message on each line, both ways. The standard streams are left to the plugin. */
export const MESSAGE_DESCRIPTOR = 3;
/** Carries why the process ends. It is separate, since a message may be half written by then. */
export const FAILURE_DESCRIPTOR = 4;

/** The argument of the process. */
export interface PluginModule {
  /** What to import: a file's URL, or a package. */
  specifier: string;
  /** The config file, from which a package is found. */
  importer: string;
  /** The real path of the file, or of the package's folder. */
  path: string;
}

export interface Declaration {
  scope: NonNullable<Plugin['scope']>;
  fields: Record<string, string>;
  segment: Segment & { format: string };
}

export type ToPlugin =
  { kind: 'watch'; id: number; path: string; options: object } | { kind: 'abort'; id: number };

export type FromPlugin =
  /** The plugin's own files that have been imported. */
  | { kind: 'imported'; files: string[] }
  | { kind: 'declared'; declaration: Declaration }
  | { kind: 'values'; id: number; values: Record<string, Json>; undeclared?: string }
  | { kind: 'failed'; id: number; message: string }
  | { kind: 'printed'; text: string };
