import { Forge } from '../../../e2e/support/forge.mjs';
import { becomeOpenMeteo } from '../../../e2e/support/open-meteo.mjs';
import { ROOT } from '../../../e2e/support/sandbox.mjs';
import { expect, harness, soon, test } from '../../support/harness.mjs';

const source = (box, forge, more = '') =>
  harness(box, { config: `[http.web]\nurl = "${forge.url}/now?key=hunter2"\n${more}` });

test.for([
  [{ a: 1, b: 'x' }, '', { a: 1, b: 'x' }],
  [{ list: [{ t: 21.5 }] }, 'pick = "list.0.t"', { value: 21.5 }],
  ['192.0.2.1\nmore', '', { value: '192.0.2.1' }],
  ['a=1', 'output = "kv"', { a: '1' }],
])('%j with %j', async ([body, more, values], { box, forge }) => {
  forge.intercept = () => [200, {}, body];
  expect(await source(box, forge, more).values('web')).toEqual(values);
});

test.for([
  ['iso-8859-1', 'latin1'],
  ['"UTF-16LE"', 'utf16le'],
  ['unheard-of', 'utf8'],
])('an answer in the charset %s', async ([charset, encoding], { box, forge }) => {
  const headers = { 'content-type': `text/plain; charset=${charset}` };
  forge.intercept = () => [200, headers, Buffer.from('21°C', encoding)];
  expect(await source(box, forge).values('web')).toEqual({ value: '21°C' });
});

test('JSON that is cut off is an error, not a value', async ({ box, forge }) => {
  forge.intercept = () => [200, { 'content-type': 'application/json' }, '{"a":'];
  expect(await source(box, forge).follow('web').settled()).toMatchObject({
    values: {},
    error: expect.stringContaining('not valid JSON'),
  });
});

test('it asks conditionally, keeps its value as stale through an outage and a restart, and names no key', async ({
  box,
  forge,
}) => {
  forge.intercept = () => [200, {}, 'sunny'];
  const start = () => source(box, forge, 'interval = "100ms"').follow('web');
  const first = start();
  await soon(() => forge.requests.map(({ status }) => status).slice(0, 2)).toEqual([200, 304]);
  first.stop();
  forge.close();
  const second = start();
  await soon(() => second.at(-1)).toMatchObject({
    values: { value: 'sunny' },
    stale: true,
    error: expect.stringContaining('cannot reach'),
  });
  expect(
    second.at(-1).error + (await box.run('sh', ['-c', 'cat home/.cache/statusd/results/*'])).stdout,
  ).not.toContain('hunter2');
});

test('Retry-After holds through a refresh and a restart', async ({ box, forge }) => {
  forge.intercept = () => [429, { 'retry-after': '3600' }];
  for (let start = 0; start < 2; start++) {
    const { follow, runtime } = source(box, forge, 'interval = "100ms"');
    const samples = follow('web');
    await samples.settled();
    runtime.refresh(['web']);
    expect((await samples.settled()).error).toContain('waiting until');
  }
  expect(forge.requests).toHaveLength(1);
});

test('a token and headers stay within the origin, and another host is not asked', async ({
  box,
  forge,
  onTestFinished,
}) => {
  const other = await new Forge().listen();
  onTestFinished(() => other.close());
  box.env.TOKEN = 'secret';
  forge.intercept = () => [302, { location: other.url }];
  other.intercept = () => [302, { location: 'http://unnamed.invalid/' }];
  const { error } = await source(box, forge, 'token_env = "TOKEN"\nheaders = { X-Key = "k" }')
    .follow('web')
    .settled();
  const sent = [forge, other].map(({ requests: [{ headers }] }) => [
    headers.authorization,
    headers['x-key'],
  ]);
  expect(sent).toEqual([
    ['Bearer secret', 'k'],
    [undefined, undefined],
  ]);
  expect(error).toContain('http://unnamed.invalid, which is not followed');
});

test('a pick that finds nothing says what is there', async ({ box, forge }) => {
  forge.intercept = () => [200, {}, { current: { temp: 1 } }];
  const { error } = await source(box, forge, 'pick = "current.temperature"')
    .follow('web')
    .settled();
  expect(error).toBe('pick: the response has no "temperature" there; it has temp');
});

test("the docs' recipes for the weather, the public address and the playing track work", async ({
  box,
  forge,
}) => {
  const recipes = box
    .read(`${ROOT}/docs/recipes.md`)
    .match(/(?<=```toml\n)[^`]*/g)
    .join('');
  const { answer } = becomeOpenMeteo(forge);
  forge.intercept = (url) => (url.pathname === '/' ? [200, {}, '192.0.2.1'] : answer(url));
  box.script('bin/playerctl', '[ "$1" = --follow ] && echo "Band - Song" && sleep 60');
  const { follow, draw } = harness(box, {
    config: recipes
      .replace('[weather]', '$&\napi = "https://mock"')
      .replace(/https:\/\/[^/"]+/g, forge.url),
  });
  const drawn = async (name) => draw(name, await follow(name).settled()).plain();
  expect([await drawn('weather'), await drawn('address'), await drawn('track')]).toEqual([
    '☂ 69°F',
    '192.0.2.1',
    'Band - Song',
  ]);
});

test.for([
  ['', '<!DOCTYPE html>\n<title>Hotel</title>'],
  ['output = "text"', '\n<!-- portal -->\n<META http-equiv="refresh" content="0; url=/login">'],
])('with %j, a login page leaves the last value, stale', async ([more, page], { box, forge }) => {
  const html = { 'content-type': 'text/html' };
  forge.intercept = () => [200, html, '192.0.2.1'];
  const samples = source(box, forge, `interval = "100ms"\n${more}`).follow('web');
  await samples.settled();
  forge.intercept = () => [200, html, page];
  await soon(() => samples.at(-1)).toMatchObject({
    values: { value: '192.0.2.1' },
    stale: true,
    error: expect.stringContaining('login page'),
  });
});

test.for([
  ['me:hunter2', 'me:hunter2'],
  ['me%40home:p@ss%2F100%é', 'me@home:p@ss/100%é'],
  ['key', 'key:'],
])(
  '%s@ is Basic authentication, within the origin',
  async ([written, pair], { box, forge, onTestFinished }) => {
    const other = await new Forge().listen();
    onTestFinished(() => other.close());
    forge.intercept = ({ pathname }) => [302, { location: pathname === '/' ? '/next' : other.url }];
    other.intercept = () => [401];
    const config = `[http.web]\nurl = "${forge.url.replace('//', `//${written}@`)}"`;
    const { error } = await harness(box, { config }).follow('web').settled();
    const basic = `Basic ${Buffer.from(pair).toString('base64')}`;
    const sent = [...forge.requests, ...other.requests].map(({ headers }) => headers.authorization);
    expect(sent).toEqual([basic, basic, undefined]);
    expect(error).toMatch(/^127\.0\.0\.1:\d+ answered 401$/);
  },
);

test.for(['http://me:hunter/2@127.0.0.1', 'http://me:1#hunter@127.0.0.1', 'me:hunter2@127.0.0.1'])(
  'the error for %s leaves out the password',
  (url, { box }) => {
    const start = () => harness(box, { config: `[http.web]\nurl = "${url}"` });
    expect(start).toThrow(/%2F.*, found "(http:\/\/|me:)…@127\.0\.0\.1"$/);
  },
);
