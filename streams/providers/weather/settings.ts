import * as v from 'valibot';
import {
  address,
  choice,
  described,
  duration,
  segmentSettings,
  signs,
  table,
  text,
} from '../../runtime/settings';

/** None is an emoji by default, so each takes one cell and the colour of its label. */
export const SIGNS = {
  clear: '☀',
  clear_night: '☾',
  partly_cloudy: '☀☁',
  partly_cloudy_night: '☾☁',
  cloudy: '☁',
  fog: '≡',
  rain: '☂',
  snow: '❄',
  thunder: '↯',
  unknown: '?',
};
export type Sign = keyof typeof SIGNS;

/** 1,440 requests a day, of the 10,000 that Open-Meteo allows. */
const SHORTEST_INTERVAL_MS = 60_000;

export const weatherSettings = table({
  place: text(
    'A town, such as `Berlin` or `Portland, Maine`, or coordinates, such as `52.52, 13.41`. Required.',
  ),
  unit: choice(['celsius', 'fahrenheit'], 'The unit of the temperature.'),
  interval: duration('15m', 'Time between requests, at least a minute.', SHORTEST_INTERVAL_MS),
  api: v.optional(
    described(address, 'Another Open-Meteo server to ask, for both the place and the weather.'),
  ),
  signs: signs(SIGNS),
  ...segmentSettings,
});

export type WeatherConfig = v.InferOutput<typeof weatherSettings>;
