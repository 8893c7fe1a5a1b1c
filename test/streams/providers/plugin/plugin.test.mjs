import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../../../e2e/support/sandbox.mjs';
import { withTmuxSettings } from '../../../../src/daemon/config/from-tmux';
import { parseConfig } from '../../../../src/daemon/config/parse';
import { declarationOf, pluginIn } from '../../../../streams/providers/plugin/host/declaration';
import { floodMeter, volumeMeter } from '../../../../streams/providers/plugin/host/limits';
import { lineInStack } from '../../../../streams/providers/plugin/host/location';
import { valuesOf } from '../../../../streams/providers/plugin/host/values';
import { pluginProvider, startWithLast } from '../../../../streams/providers/plugin/plugin';
import { Catalog } from '../../../../streams/runtime/catalog';
import { segmentDrawer } from '../../../../streams/runtime/segment-markup';
import { marbles } from '../../../support/marbles.mjs';

const valid = { api: 1, fields: { title: 'The song.', artist: 'By whom.' }, watch() {} };
const parse = (toml) => parseConfig('config.toml', Buffer.from(toml));

describe('the declaration', () => {
  test('is global and shows its first field by default', () => {
    expect(declarationOf({ ...valid, ownMethod() {} })).toEqual({
      scope: 'global',
      fields: valid.fields,
      segment: { format: '{title}' },
    });
  });

  test.for([
    [{ api: undefined }, 'api: expected 1, found undefined'],
    [{ api: '1' }, "api: expected 1, found '1'"],
    [{ scope: 'pane' }, "scope: expected 'global' or 'path', found 'pane'"],
    [{ fields: undefined }, 'fields is missing'],
    [{ fields: {} }, 'fields: expected an object such as'],
    [{ fields: ['title'] }, 'fields: expected an object such as'],
    [{ fields: { 'a.b': '' } }, 'fields.a.b: expected a name that is a letter'],
    [{ segment: '{title}' }, 'segment: expected an object such as'],
    [{ segment: { format: '{titel}' } }, '{titel} is not a field; expected title, artist'],
    [{ segment: { format: '{? {title}' } }, 'expected each group to be closed'],
    [{ watch: undefined }, 'watch is missing'],
  ])('%o is refused', ([change, message]) => {
    expect(() => declarationOf({ ...valid, ...change })).toThrow(message);
  });

  test('is the default export, also as TypeScript compiles that to CommonJS', () => {
    expect(pluginIn({ default: valid })).toBe(valid);
    expect(pluginIn({ default: { __esModule: true, default: valid } })).toBe(valid);
    expect(() => pluginIn(valid)).toThrow('expected `export default {');
  });
});

describe('values', () => {
  test('any JSON arrives as it was', () => {
    fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 5 }), (a) => {
        expect(JSON.stringify(valuesOf({ a }, ['a']).values)).toBe(JSON.stringify({ a }));
      }),
    );
  });

  test('what is missing or not a finite number is no data', () => {
    expect(valuesOf({ a: NaN, b: undefined, z: 1 }, ['a', 'b', 'toString'])).toEqual({
      values: { a: null, b: null, toString: null },
      undeclared: 'z',
    });
  });

  const cycle = {};
  cycle.again = cycle;
  test.for([
    [{ a: cycle }, 'a contains itself'],
    [{ a: [new Map()] }, 'a is not plain JSON: Map'],
    [{ a: Buffer.from('x') }, 'a is not plain JSON: <Buffer 78>'],
    [{ a: Promise.resolve() }, 'a is not plain JSON: Promise'],
    [{ a() {} }, 'a is not plain JSON: [Function'],
    ['text', "expected an object such as { a: … }, found 'text'"],
    [undefined, 'found undefined'],
  ])('case %# is refused', ([yielded, message]) => {
    expect(() => valuesOf(yielded, ['a'])).toThrow(message);
  });

  test('a flood is more than 1000 in 5 s, however long the plugin has run', () => {
    let now = 0;
    const count = floodMeter('yielded', () => now);
    const anyFlood = (step) =>
      Array.from({ length: 3000 }, () => ((now += step), count())).some(Boolean);
    expect([anyFlood(6), anyFlood(4)]).toEqual([false, true]);
  });

  test('large values are a flood too, unless they are rare', () => {
    let now = 0;
    const count = volumeMeter(() => now);
    const after = (ms) => ((now += ms), count(600_000));
    expect([after(0), after(5000), after(100)]).toEqual([
      undefined,
      undefined,
      'yielded more than 1 MiB in 5 s',
    ]);
  });
});

describe("an error's line", () => {
  const withStack = (...frames) =>
    Object.assign(new Error('x'), { stack: ['Error: x', ...frames].join('\n    at ') });

  test("is the first that is not Node's or a library's, whatever the path", () => {
    const name = fc.string({ unit: fc.constantFrom(...'ab (1):#%é'), minLength: 1 });
    fc.assert(
      fc.property(name, (folder) => {
        const path = `/home/${folder}/p.mjs`;
        const specifier = pathToFileURL(path).href;
        for (const frame of [
          `watch (${specifier}:7:3)`,
          `async ${specifier}:7:3`,
          `f (${path}:7:3)`,
          `${path}:7:3`,
        ]) {
          const error = withStack(
            'open (node:fs:1:1)',
            `f (/home/${folder}/node_modules/lib/index.js:2:2)`,
            frame,
          );
          expect(lineInStack({ path, specifier }, error)).toBe(`${path}:7`);
        }
      }),
    );
  });

  test('can be in the package of a plugin that is installed', () => {
    const module = { path: '/c/node_modules/p', specifier: 'p' };
    const error = withStack('f (/c/node_modules/lib/a.js:2:2)', 'g (/c/node_modules/p/a.js:5:1)');
    expect(lineInStack(module, error)).toBe('/c/node_modules/p/a.js:5');
  });
});

describe('the provider', () => {
  const draw = (segment, values, icons = 'plain') =>
    segmentDrawer(
      pluginProvider('p', declarationOf({ ...valid, segment })).segment,
      {},
      icons,
    )({ values }).source;

  test('draws groups, and vanishes without the first field that is not in one', () => {
    const segment = { label: 'MPD', icon: '♫', format: '{?{artist} - }{title}' };
    expect(draw(segment, { title: '#(a)', artist: null })).toBe('MPD ##(a)');
    expect(draw(segment, { title: 'b', artist: 'a' }, 'nerd')).toBe('♫ a - b');
    expect(draw(segment, { title: null, artist: 'a' })).toBe('');
  });

  test('draws nothing before it is declared', () => {
    const { segment } = pluginProvider('p');
    expect(segmentDrawer(segment, { format: '{a}' }, 'plain')({ values: { a: 1 } }).source).toBe(
      '',
    );
  });

  test('keeps its declaration until its own settings change', () => {
    const catalog = new Catalog();
    const toml = '[plugin.p]\nmodule = "p.mjs"\n';
    catalog.configure(parse(toml).sources);
    catalog.redeclare(catalog.get('p'), pluginProvider('p', declarationOf(valid)));
    catalog.configure(parse(`quiet = true\n${toml}`).sources);
    expect(catalog.keys()).toContain('p.title');
    const old = catalog.get('p');
    catalog.configure(parse(toml.replace('p.mjs', 'q.mjs')).sources);
    catalog.redeclare(old, old.provider);
    expect(catalog.keys()).not.toContain('p.title');
  });

  test('its last values go stale only if new ones take over a second', () => {
    marbles(({ cold, expectObservable, scheduler }) => {
      const last = { values: { a: 1 }, at: 5, stale: undefined };
      const samples = {
        l: { ...last, loading: true },
        s: { ...last, loading: true, stale: true },
        n: { values: { a: 2 } },
      };
      const after = (marble) => cold(marble, samples).pipe(startWithLast(last, scheduler));
      expectObservable(after('500ms n')).toBe('l 499ms n', samples);
      expectObservable(after('1500ms n')).toBe('l 999ms s 499ms n', samples);
    });
  });
});

describe('the config', () => {
  test('the word plugin still names anything of your own', () => {
    const { problems, sources } = parse(
      'publish = ["plugin"]\nright = ["plugin"]\n[part.plugin]\nlabel = "P"\n[script.plugin]\ncommand = "a"\n[clock.plugin]\nzone = "UTC"',
    );
    expect(problems).toEqual([]);
    expect(sources.at(-1)).toMatchObject({ origin: 'script', provider: { name: 'plugin' } });
  });

  test.for([
    ['[plugin.p]', 'plugin.p.module is missing'],
    ['[plugin.git]\nmodule = "a"', 'a built-in provider has this name'],
    ['[plugin.p]\nmodule = "a"\noptions = "b"', 'plugin.p.options: expected a table such as'],
    ['[plugin.p]\nmodule = "a"\noptions = ["b"]', 'plugin.p.options: expected a table such as'],
    ['[plugin.p]\nmodule = "a"\n[http.p]\nurl = "http://a"', 'an HTTP source has this name'],
  ])('%j is a problem', ([toml, message]) => {
    expect(parse(toml).problems).toEqual([expect.stringContaining(message)]);
  });

  test('can be given in tmux.conf', () => {
    const { problems, sources } = withTmuxSettings(parse(''), {
      '@statusd-plugin-my-song-module': '~/song.mjs',
      '@statusd-plugin-my-song-options': '{ port = 6601 }',
    });
    expect(problems).toEqual([]);
    expect(sources.at(-1)).toMatchObject({
      provider: { name: 'my-song' },
      config: { module: '~/song.mjs', options: { port: 6601 } },
    });
  });
});

test.for(fs.readdirSync(`${ROOT}/examples`))('the guide shows %s as it is', (name) => {
  const source = fs.readFileSync(`${ROOT}/examples/${name}`, 'utf8');
  expect(fs.readFileSync(`${ROOT}/docs/plugins.md`, 'utf8')).toContain(`\`\`\`js\n${source}\`\`\``);
});
