import { vi } from 'vitest';
import { becomeOpenMeteo } from '../../../e2e/support/open-meteo.mjs';
import { expect, harness, test, useVirtualTime } from '../../support/harness.mjs';

const paths = ({ requests }) => requests.map(({ path }) => path.replace(/&current.*/, ''));

test('a place is looked up once, and a restart within the interval asks nothing', async ({
  box,
  forge,
}) => {
  const config = becomeOpenMeteo(forge).section('Portland, Maine');
  const { values, runtime, follow } = harness(box, { config });
  expect(await values('weather')).toEqual({
    temperature: 21,
    unit: '°C',
    condition: 'rain',
    sign: '☂',
    day: true,
    place: 'Portland, Maine, United States',
    credit: expect.stringContaining('https://open-meteo.com/'),
  });
  expect((await harness(box, { config }).values('weather')).temperature).toBe(21);
  runtime.refresh(['weather']);
  await follow('weather').settled();
  const forecast = '/v1/forecast?latitude=43.66&longitude=-70.26';
  expect(paths(forge)).toEqual(['/v1/search?name=Portland%2C+Maine&count=100', forecast, forecast]);
  expect(forge.requests[0].headers['user-agent']).toBe('tmux-statusd');
});

test.for([
  [{}, '', '☂ 21°C', '\u{f0597} 21°C'],
  [{}, 'unit = "fahrenheit"', '☂ 69°F', '\u{f0597} 69°F'],
  [{ temperature_2m: -0.3, weather_code: 0, is_day: 0 }, '', '☾ 0°C', '\u{f0594} 0°C'],
  [{ temperature_2m: -12, weather_code: 86, is_day: 0 }, '', '❄ -12°C', '\u{f0598} -12°C'],
  [{ weather_code: null }, '', '? 21°C', '\u{f050f} 21°C'],
  [{}, 'label = "BER"', 'BER ☂ 21°C', 'BER \u{f0597} 21°C'],
  [{}, 'signs = { rain = "wet" }', 'wet 21°C', 'wet 21°C'],
])('%j with %j', async ([current, more, plain, nerd], { box, forge }) => {
  const service = becomeOpenMeteo(forge);
  Object.assign(service.current, current);
  const { follow, draw } = harness(box, { config: service.section('-33.87, 151.2', more) });
  const sample = await follow('weather').settled();
  expect(['plain', 'nerd'].map((icons) => draw('weather', sample, icons).plain())).toEqual([
    plain,
    nerd,
  ]);
  expect(paths(forge)).toEqual(['/v1/forecast?latitude=-33.87&longitude=151.20']);
});

const SECRET = 'you are at 52.52';
test.for([
  ['Berlin', [400, {}, { error: true, reason: SECRET }], /^127\.0\.0\.1:\d+ answered 400$/],
  ['1,2', [429, { 'retry-after': '60' }, SECRET], /rate-limiting requests; waiting until [\d:]+$/],
  ['1,2', [200, {}, SECRET], /^the response is not JSON, perhaps a network's login page$/],
  ['1,2', [200, {}, { current: { temperature_2m: SECRET } }], /^the response has no temperature$/],
  ['Nowhere', undefined, /^no place named "Nowhere" was found; check its spelling/],
  ['114 55', undefined, /^no place named/],
  ['151.2, -33.87', undefined, /^place: expected a latitude within ±90/],
])(
  "for %s, %j shows nothing, and the error is statusd's own",
  async ([place, answer, message], { box, forge }) => {
    const config = becomeOpenMeteo(forge).section(place);
    if (answer) forge.intercept = () => answer;
    const { values, error } = await harness(box, { config }).follow('weather').settled();
    expect([values, error]).toEqual([{}, expect.stringMatching(message)]);
  },
);

test('through an outage the reading is stale, then gone, and few requests are made', async ({
  box,
}) => {
  const service = becomeOpenMeteo({ url: 'http://127.0.0.1:1' });
  const http = vi.fn(async ({ url }) => ({
    status: 200,
    headers: {},
    body: JSON.stringify(service.answer(url)[2]),
  }));
  await import('../../../streams/providers/weather/open-meteo');
  useVirtualTime();
  const samples = harness(box, { config: service.section('1,2'), replace: { http } }).follow(
    'weather',
  );
  await vi.dynamicImportSettled();
  await vi.advanceTimersByTimeAsync(50 * 60_000);
  expect(http).toHaveBeenCalledTimes(4);
  http.mockRejectedValue(new Error('no route'));
  await vi.advanceTimersByTimeAsync(3_600_000);
  expect(samples.at(-1)).toMatchObject({ values: { temperature: 21 }, stale: true });
  await vi.advanceTimersByTimeAsync(3 * 3_600_000);
  expect([samples.at(-1).values, samples.at(-1).error]).toEqual([
    {},
    expect.stringContaining('no route'),
  ]);
  expect(http.mock.calls.length).toBeLessThan(30);
});

test('with no place it asks for one, and leaves its names in tmux to others', ({ box }) => {
  const { catalog } = harness(box, { config: 'publish = ["weather"]\nright = "weather"' }).runtime;
  expect(() => catalog.parse('weather.temperature')).toThrow('weather needs a place');
  expect(['weather', 'weather_sign'].map((name) => catalog.parseOption(name))).toEqual([
    undefined,
    undefined,
  ]);
});
