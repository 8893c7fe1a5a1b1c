import type { Sample } from '../runtime/provider';
import { numberOf } from '../runtime/segment';
import { hoursAndMinutes, levelBlock } from '../text/numbers';
import type { Placeholder, Setting } from './placeholder';

/** For tiers 1 to 8: the least percentage, and the colour. */
const TIERS = [
  [0, '#ff0000'],
  [6, '#ff4000'],
  [20, '#ff8000'],
  [35, '#ffc000'],
  [50, '#ffff00'],
  [65, '#aaff00'],
  [80, '#55ff00'],
  [95, '#00ff00'],
] as const;
const STATUSES = {
  full: { word: 'charged', icon: '🔌', color: 'colour33' },
  charging: { word: 'charging', icon: '🔌', color: 'colour33' },
  discharging: { word: 'discharging', icon: '🔋', color: 'colour14' },
  idle: { word: 'attached', icon: '⚠️', color: 'colour201' },
  unknown: { word: 'unknown', icon: '?', color: 'colour7' },
};
const GRAPH = [
  [6, '▁'],
  [25, '▂'],
  [50, '▄'],
  [75, '▆'],
  [95, '█'],
] as const;

interface Style {
  /** `charge` or `status`, and the tier or state, as the plugin's settings spell them. */
  group: string;
  word: string;
  icon: string;
  color: string;
}

const CHARGE_STYLES: Style[] = TIERS.map(([, color], i) => ({
  group: 'charge',
  word: `tier${i + 1}`,
  icon: levelBlock(i * 12.5),
  color,
}));
const STATUS_STYLES = new Map<unknown, Style>(
  Object.entries(STATUSES).map(([state, style]) => [state, { group: 'status', ...style }]),
);

const percentOf = ({ values }: Sample) =>
  typeof values.percent === 'number' ? values.percent : undefined;
// As in the plugin, a machine with no battery counts as fully charged, in an unknown state.
const chargeLook = (sample: Sample) =>
  CHARGE_STYLES[TIERS.findLastIndex(([least]) => (percentOf(sample) ?? 100) >= least)];
const statusLook = ({ values }: Sample) => STATUS_STYLES.get(values.state ?? 'unknown');
const eitherLook = (sample: Sample) =>
  (sample.values.state === 'discharging' ? chargeLook : statusLook)(sample);

const iconSetting = ({ group, word }: Style) => `@batt_icon_${group}_${word}`;
const colorSettings = ({ group, word }: Style) =>
  ['primary', 'secondary'].map((rank) => `@batt_color_${group}_${rank}_${word}`);

function placeholder(settings: readonly string[], draw: Placeholder['draw']): Placeholder {
  return {
    provider: 'battery',
    fields: ['percent'],
    settings,
    draw: (sample, setting) =>
      sample.loading && percentOf(sample) === undefined ? '' : draw(sample, setting),
  };
}

function lookPlaceholders(
  suffix: string,
  styles: Style[],
  choose: (sample: Sample) => Style | undefined,
): [string, Placeholder][] {
  const drawing =
    (draw: (style: Style, setting: Setting) => string): Placeholder['draw'] =>
    (sample, setting) => {
      const style = choose(sample);
      return style ? draw(style, setting) : '';
    };
  const color = (plane: string, other: string) =>
    placeholder(
      styles.flatMap(colorSettings),
      drawing((style, setting) => {
        const [primary, secondary] = colorSettings(style).map(setting);
        return `#[${plane}=${primary ?? style.color},${other}=${secondary ?? 'colour0'}]`;
      }),
    );
  return [
    [
      `battery_icon${suffix}`,
      placeholder(
        styles.map(iconSetting),
        drawing((style, setting) => setting(iconSetting(style)) ?? style.icon),
      ),
    ],
    [`battery_color${suffix}_fg`, color('fg', 'bg')],
    [`battery_color${suffix}_bg`, color('bg', 'fg')],
  ];
}

/** The plugin's wording depends on which tool it finds; this is the one it uses with pmset. */
function remaining(sample: Sample, setting: Setting): string {
  const short = setting('@batt_remain_short') === 'true';
  const { state } = sample.values;
  const seconds = numberOf(sample, 'seconds');
  if (state === 'full') return short ? 'charged' : 'fully charged';
  if (state !== 'charging' && state !== 'discharging') return '';
  if (seconds === undefined) return short ? '~?:??' : '- Calculating estimate...';
  const time = hoursAndMinutes(seconds);
  return short ? `~${time}` : `- ${time} ${state === 'charging' ? 'till full' : 'left'}`;
}

function ofPercent(draw: (percent: number, sample: Sample) => string): Placeholder {
  return placeholder([], (sample) => {
    const percent = percentOf(sample);
    return percent === undefined ? '' : draw(percent, sample);
  });
}

export const TMUX_BATTERY: [string, Placeholder][] = [
  ...lookPlaceholders('', [...CHARGE_STYLES, ...STATUS_STYLES.values()], eitherLook),
  ...lookPlaceholders('_charge', CHARGE_STYLES, chargeLook),
  ...lookPlaceholders('_status', [...STATUS_STYLES.values()], statusLook),
  ['battery_remain', placeholder(['@batt_remain_short'], remaining)],
  ['battery_percentage', ofPercent((percent) => `${percent}%`)],
  [
    'battery_graph',
    ofPercent((percent) =>
      GRAPH.map(([least, block]) => (percent >= least ? block : ' ')).join(''),
    ),
  ],
  [
    'battery_charging_watts',
    {
      ...ofPercent(
        (_, sample) =>
          `${sample.values.charging ? Math.round(numberOf(sample, 'watts') ?? 0) : 0}W`,
      ),
      fields: ['percent', 'watts'],
    },
  ],
];
