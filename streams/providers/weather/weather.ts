import { defer, map, switchMap, type Observable } from 'rxjs';
import {
  defineProvider,
  type Context,
  type Label,
  type Sample,
  type Values,
} from '../../runtime/provider';
import { fieldSpans } from '../../runtime/segment';
import { plainText, span } from '../../text/spans';
import { followRemote } from '../http/follow';
import { SIGNS, weatherSettings, type Sign, type WeatherConfig } from './settings';

const CREDIT = 'Weather data by Open-Meteo.com (https://open-meteo.com/), CC BY 4.0';
/** A reading that is this much overdue says nothing of the weather now, even dimmed. */
const OUTDATED_MS = 3 * 3_600_000;

const ICONS: Readonly<Record<Sign, string>> = {
  clear: '\u{f0599}',
  clear_night: '\u{f0594}',
  partly_cloudy: '\u{f0595}',
  partly_cloudy_night: '\u{f0f31}',
  cloudy: '\u{f0590}',
  fog: '\u{f0591}',
  rain: '\u{f0597}',
  snow: '\u{f0598}',
  thunder: '\u{f0593}',
  unknown: '\u{f050f}',
};

const textOf = (values: Values, field: string) => plainText(fieldSpans({ values }, field));

function signOf(values: Values): Sign {
  const condition = textOf(values, 'condition');
  const names = values.day === false ? [`${condition}_night`, condition] : [condition];
  return names.find((name): name is Sign => Object.hasOwn(SIGNS, name)) ?? 'unknown';
}

/** A sign that the user has replaced is theirs with a Nerd Font too. */
function labelOf({ values }: Sample): Label {
  const name = signOf(values);
  const plain = typeof values.sign === 'string' ? values.sign : SIGNS[name];
  return { plain, nerd: plain === SIGNS[name] ? ICONS[name] : plain };
}

function observe(context: Context<WeatherConfig>): Observable<Sample> {
  const { config, clock } = context;
  const unit = config.unit === 'celsius' ? '°C' : '°F';
  function completed(sample: Sample): Sample {
    const { values, at, error } = sample;
    if (at === undefined) return sample;
    if (clock.now() - at > config.interval + OUTDATED_MS) {
      return { values: {}, error, loading: !error };
    }
    const sign = config.signs[signOf(values)] ?? SIGNS[signOf(values)];
    return { ...sample, values: { ...values, unit, sign, credit: CREDIT } };
  }
  return defer(() => import('./open-meteo')).pipe(
    switchMap(({ openMeteo }) => followRemote(context, openMeteo(context, config))),
    map(completed),
  );
}

export const weather = defineProvider({
  name: 'weather',
  description: `The weather at your \`place\`, from open-meteo.com. Its free service is for non-commercial use.`,
  scope: 'global',
  settings: weatherSettings,
  requires: {
    key: 'place',
    message:
      'weather needs a place; set place = "Berlin" under [weather], or @statusd-weather-place in tmux',
  },
  segment: {
    label: labelOf,
    format: '{temperature}{unit}',
    draw(sample, { label, icon }, icons) {
      const degrees = textOf(sample.values, 'temperature') + textOf(sample.values, 'unit');
      // The sign is the label, unless the user has put their own there.
      const sign = label === undefined && icon === undefined ? '' : labelOf(sample)[icons];
      return [span(sign ? `${sign} ${degrees}` : degrees)];
    },
  },
  parts: [
    {
      fields: {
        temperature: 'In whole degrees.',
        unit: '`°C` or `°F`.',
        condition:
          '`clear`, `partly_cloudy`, `cloudy`, `fog`, `rain`, `snow`, `thunder` or `unknown`.',
        sign: 'The sign for the conditions, such as `☂`.',
        day: 'Whether the sun is up there.',
        place: 'The place that was found, with its region and country.',
        credit: 'The credit that the licence of the data asks for.',
      },
      observe,
    },
  ],
});
