const PLACES = [
  { name: 'Berlin', latitude: 52.52437, longitude: 13.41053, admin1: 'Berlin', country: 'Germany' },
  {
    name: 'Portland',
    latitude: 45.52345,
    longitude: -122.67621,
    admin1: 'Oregon',
    country: 'United States',
  },
  {
    name: 'Portland',
    latitude: 43.65737,
    longitude: -70.2589,
    admin1: 'Maine',
    country: 'United States',
  },
];

/**
 * Has a test server answer as Open-Meteo's geocoding and forecast services do, by their documentation
 * and source. Change the result's `current` to change the weather; its temperature is in Celsius.
 */
export function becomeOpenMeteo(server) {
  const service = {
    current: { temperature_2m: 20.6, weather_code: 61, is_day: 1 },
    /** Always with `api`, so that no test asks the real service. */
    section: (place = 'Berlin', more = '') =>
      `[weather]\napi = "${server.url}"\nplace = "${place}"\n${more}\n`,
    answer({ pathname, searchParams: query }) {
      if (pathname === '/v1/search') {
        const [name, area] = query.get('name').split(/, */);
        const results = PLACES.filter(
          (one) => one.name === name && [undefined, one.admin1, one.country].includes(area),
        );
        return [200, {}, { ...(results.length > 0 && { results }), generationtime_ms: 0.5 }];
      }
      if (pathname !== '/v1/forecast') return [404, {}, { error: true, reason: 'Not Found' }];
      const all = { ...service.current };
      if (query.get('temperature_unit') === 'fahrenheit') {
        all.temperature_2m = all.temperature_2m * 1.8 + 32;
      }
      const asked = query
        .get('current')
        .split(',')
        .map((name) => [name, all[name]]);
      return [
        200,
        {},
        { current: { time: '2026-01-01T12:00', interval: 900, ...Object.fromEntries(asked) } },
      ];
    },
  };
  server.intercept = service.answer;
  return service;
}
