import { YIELD_TO_OPTIONS } from '../../../streams/providers/registry';
import {
  optionNameOf,
  type Catalog,
  type ConfiguredProvider,
} from '../../../streams/runtime/catalog';
import type { PartConfig } from '../../../streams/runtime/settings';
import { shortHash } from '../../../streams/text/hash';
import type { Option } from '../../tmux/demand/options';
import { colorIn, type Palette } from './palette';
import { isFormat } from './part-list';
import { TIME_FORMATS, type LineSettings } from './settings';

/** The parts that no provider gives, with their icons and colours. */
export const OWN_PARTS = {
  session: { icon: '\uebc8', color: 'accent' },
  path: { icon: '\uf07b', color: undefined },
  time: { icon: '\uf017', color: 'accent' },
  date: { icon: '\uf073', color: 'cyan' },
};
export const OWN_PART_NAMES = ['mode', ...Object.keys(OWN_PARTS)];

/** Red, yellow and green are kept for states. */
const CALM_COLORS = ['blue', 'magenta', 'cyan'];

interface Common {
  name: string;
  /** What the user has set for it. */
  config: PartConfig;
  /** Undefined where its neighbours decide. */
  color?: string;
  /** Its label with a Nerd Font, if it is not a provider's. */
  icon?: string;
}

/** What a word in `left` or `right` stands for. */
export type PartSpec = Common &
  (
    | { kind: 'provider'; source: ConfiguredProvider; field?: string }
    | { kind: 'format' | 'session' | 'path'; format: string }
    | { kind: 'mode' }
  );

export const partName = (word: string) => (isFormat(word) ? word : optionNameOf(word).slice(1));

/** The options that would take the place of one of these parts, if the user set them. */
export function overridingOptions(words: readonly string[], catalog: Catalog): string[] {
  return words.map(partName).flatMap((name) => {
    const source = catalog.get(catalog.parseOption(name)?.name ?? '');
    return source && YIELD_TO_OPTIONS.includes(source.provider) ? `@${name}` : [];
  });
}

export interface PartNames {
  settings: LineSettings;
  catalog: Catalog;
  /** The options as the user wrote them. */
  written: readonly Option[];
}

export function specOf(word: string, { settings, catalog, written }: PartNames): PartSpec {
  const name = partName(word);
  const { text, ...config } =
    Object.entries(settings.part).find(([key]) => partName(key) === name)?.[1] ?? {};
  function formatSpec(format: string): PartSpec {
    const isTinted = settings.solid || Boolean(config.label ?? config.icon);
    return {
      kind: 'format',
      name,
      format,
      config,
      color: config.color ?? (isTinted ? undefined : 'text'),
    };
  }
  if (text !== undefined || isFormat(word)) return formatSpec(text ?? word);

  const key = catalog.parseOption(name);
  const source = key && catalog.get(key.name);
  const [overriding] = overridingOptions([word], catalog);
  if (source && !written.some((option) => option.name === overriding)) {
    const color = config.color ?? source.config.color ?? source.provider.segment.color;
    return { kind: 'provider', name, source, field: key.field, config, color };
  }
  if (name === 'mode') return { kind: 'mode', name, config, color: 'text' };
  if (name === 'session' || name === 'path' || name === 'time' || name === 'date') {
    const merged = { ...settings[name], ...config };
    const { icon, color } = OWN_PARTS[name];
    const common = { name, config: merged, icon, color: merged.color ?? color };
    if (name === 'session') return { ...common, kind: name, format: '#{session_name}' };
    if (name === 'path') return { ...common, kind: name, format: '#{pane_current_path}' };
    return { ...common, kind: 'format', format: settings[name]?.format ?? TIME_FORMATS[name] };
  }
  // One of the user's options; or a value that `statusd put` has yet to store.
  return formatSpec(`#{@${name}}`);
}

/** Each part's colour. One that has none of its own gets the first that neither neighbour has. */
export function colorsOf(specs: readonly PartSpec[], palette: Palette): string[] {
  const colors: string[] = [];
  for (const [i, { color }] of specs.entries()) {
    const near = [colors.at(-1), specs[i + 1]?.color].map((one) => one && colorIn(palette, one));
    colors.push(
      color ?? CALM_COLORS.find((one) => !near.includes(colorIn(palette, one))) ?? 'blue',
    );
  }
  return colors;
}

/** The shell command for a click on it. */
export const clickOf = (spec: PartSpec) =>
  spec.config.click ?? (spec.kind === 'provider' ? spec.source.config.click : undefined);

/** tmux keeps only 15 characters of a range's name, which begins with `statusd-`. */
export const clickRangeOf = ({ name }: PartSpec) => `p${shortHash(name).slice(-6)}`;
