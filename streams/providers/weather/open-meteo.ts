import { attempt } from '../../system/errors';
import type { HttpResponse } from '../../system/http';
import type { System } from '../../system/system';
import { dig, digList, digText, parseJson } from '../../text/json';
import type { Remote } from '../http/follow';
import { request } from '../http/request';
import type { WeatherConfig } from './settings';

/*
 * https://open-meteo.com/en/docs and /en/docs/geocoding-api. This file is loaded on first use.
 * No error here quotes a response, which may repeat the user's coordinates.
 */

const FORECAST_API = 'https://api.open-meteo.com';
const GEOCODING_API = 'https://geocoding-api.open-meteo.com';
/** Some versions of the service cut the list before they filter it by country or region. */
const MOST_PLACES = 100;
const COORDINATES = /^([+-]?\d+(?:\.\d+)?)(?: *, *| +)([+-]?\d+(?:\.\d+)?)$/;
/** About a kilometre, which is as fine as the service's models. */
const DECIMALS = 2;

/** By WMO code. */
const CONDITIONS = {
  clear: [0, 1],
  partly_cloudy: [2],
  cloudy: [3],
  fog: [45, 48],
  rain: [51, 53, 55, 56, 57, 61, 63, 65, 66, 67, 80, 81, 82],
  snow: [71, 73, 75, 77, 85, 86],
  thunder: [95, 96, 99],
};

interface Location {
  name: string;
  latitude: number;
  longitude: number;
}

function asLocation(data: unknown): Location | undefined {
  const [name, latitude, longitude] = ['name', 'latitude', 'longitude'].map((key) =>
    dig(data, key),
  );
  const isWithin = (degrees: unknown, most: number): degrees is number =>
    typeof degrees === 'number' && Math.abs(degrees) <= most;
  return typeof name === 'string' && isWithin(latitude, 90) && isWithin(longitude, 180)
    ? { name, latitude, longitude }
    : undefined;
}

function writtenLocation(place: string): Location | undefined {
  const [, latitude, longitude] = COORDINATES.exec(place)?.map(Number) ?? [];
  // A postcode such as "114 55" is two numbers too.
  if (latitude === undefined || !/[,.]/.test(place)) return undefined;
  const location = asLocation({ name: place, latitude, longitude });
  if (location) return location;
  throw new Error('place: expected a latitude within ±90, and then a longitude within ±180');
}

function jsonOf({ body }: HttpResponse): unknown {
  const data = attempt(() => parseJson(body));
  if (data === undefined) {
    throw new Error("the response is not JSON, perhaps a network's login page");
  }
  return data;
}

function foundLocation(response: HttpResponse, place: string): Location {
  const [best] = digList(jsonOf(response), 'results');
  const location = asLocation(best);
  if (!location) {
    throw new Error(
      `no place named "${place}" was found; check its spelling, or give coordinates such as "52.52, 13.41"`,
    );
  }
  const names = [location.name, digText(best, 'admin1'), digText(best, 'country')];
  return { ...location, name: [...new Set(names)].filter(Boolean).join(', ') };
}

function readingOf(response: HttpResponse) {
  const current = dig(jsonOf(response), 'current');
  const [degrees, code] = [dig(current, 'temperature_2m'), dig(current, 'weather_code')];
  if (typeof degrees !== 'number') throw new Error('the response has no temperature');
  const [condition = 'unknown'] =
    Object.entries(CONDITIONS).find(([, codes]) => codes.some((one) => one === code)) ?? [];
  return { temperature: Math.round(degrees), condition, day: dig(current, 'is_day') !== 0 };
}

/** The current weather at the user's place. A name is looked up once, and then remembered. */
export function openMeteo(system: System, config: WeatherConfig): Remote {
  const { api, unit, interval } = config;
  const place = config.place?.trim() ?? '';
  const placeKey = `place ${new URL(api ?? GEOCODING_API).host} ${place}`;
  let location = writtenLocation(place) ?? asLocation(system.store.read(placeKey));

  function get(usual: string, path: string, query: Record<string, string>, signal: AbortSignal) {
    const url = new URL(api ?? usual);
    url.pathname = url.pathname.replace(/\/?$/, path);
    for (const [name, value] of Object.entries(query)) url.searchParams.set(name, value);
    return request(system, { url: url.href, headers: {} }, {}, signal);
  }

  return {
    key: `weather ${placeKey} ${unit}`,
    get host() {
      return new URL(api ?? (location ? FORECAST_API : GEOCODING_API)).host;
    },
    interval,
    async request(_conditions, signal) {
      if (!location) {
        const search = { name: place, count: `${MOST_PLACES}` };
        const response = await get(GEOCODING_API, '/v1/search', search, signal);
        if (response.status >= 300) return response;
        location = foundLocation(response, place);
        system.store.write(placeKey, location);
      }
      const query = {
        latitude: location.latitude.toFixed(DECIMALS),
        longitude: location.longitude.toFixed(DECIMALS),
        current: 'temperature_2m,weather_code,is_day',
        temperature_unit: unit,
      };
      return get(FORECAST_API, '/v1/forecast', query, signal);
    },
    extract: (response) => ({
      text: JSON.stringify({ ...readingOf(response), place: location?.name }),
      output: 'json',
    }),
  };
}
