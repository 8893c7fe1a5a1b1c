import type { GenericSchema } from 'valibot';
import type { Provider } from '../runtime/provider';
import { httpProvider } from './http/http';
import { httpSettings } from './http/settings';
import { pluginProvider } from './plugin/plugin';
import { pluginSettings } from './plugin/settings';
import { scriptProvider } from './script/script';
import { scriptSettings, type ScriptConfig } from './script/settings';

interface Section {
  origin: 'script' | 'http' | 'plugin';
  description: string;
  settings: GenericSchema<unknown, object>;
  /** `config` is undefined if its section is invalid. */
  provider(name: string, config?: object): Provider;
}

/** The kinds of provider that a user adds by name, as in `[script.NAME]`. */
export const SECTIONS: readonly Section[] = [
  {
    origin: 'script',
    description: 'Your own scripts, one section for each.',
    settings: scriptSettings,
    provider: (name, config) => scriptProvider(name, config as ScriptConfig | undefined),
  },
  {
    origin: 'http',
    description: 'Values fetched over HTTP, one section for each.',
    settings: httpSettings,
    provider: httpProvider,
  },
  {
    origin: 'plugin',
    description: 'Providers written in JavaScript, one section for each.',
    settings: pluginSettings,
    provider: (name) => pluginProvider(name),
  },
];
