import { expect, test } from 'vitest';
import { parseConfig } from '../../../../src/daemon/config/parse';
import { palettesOf } from '../../../../src/features/line/palette';
import { drawSpans } from '../../../../src/features/line/draw-spans';
import { segmentPartReader } from '../../../../src/features/line/segment-part';
import { Markup } from '../../../../streams/text/markup';

const [palette] = palettesOf('catppuccin-mocha', { themes: {} });

/** The text of a part, and the name of its label's colour. */
function draw(name, sample, { config = '', form = 'part' } = {}) {
  const { sources } = parseConfig('c.toml', Buffer.from(config));
  const source = sources.find(({ provider }) => provider.name === name);
  const spans = segmentPartReader({ source, form }, 'plain')(sample);
  const drawn = drawSpans({ palette, separator: 'plain' }, { side: 'right' }, spans);
  const color = Object.keys(palette).find((key) => palette[key] === /fg=(\S+)/.exec(drawn)?.[1]);
  return [Markup.parse(drawn).plain().trim(), color];
}

const checks = (values, more) => ({ values: { state: 'x', ...values }, ...more });

test('a label has the colour of the worst state, and a stale success is not green', () => {
  expect([
    draw('ci', checks({ passed: 2 })),
    draw('ci', checks({ passed: 2, pending: 1 })),
    draw('ci', checks({ passed: 2, pending: 1, failed: 1 }), { form: 'short' }),
    draw('ci', checks({ passed: 2 }, { stale: true })),
    draw('ci', checks({ state: 'unknown' })),
    draw('ci', checks({ state: 'none' })),
    draw('cpu', { values: { usage: 5 } }),
    draw(
      'cpu',
      { values: { usage: 95 } },
      { config: '[cpu]\nformat = "{usage}!"\ncolor = "blue"' },
    ),
  ]).toEqual([
    ['CI ✓2', 'green'],
    ['CI ●1 ✓2', 'yellow'],
    ['CI ✗1', 'red'],
    ['CI ✓2?', 'muted'],
    ['CI ?', 'blue'],
    ['', undefined],
    ['CPU  5%', 'cyan'],
    ['CPU 95!', 'red'],
  ]);
});

test("git's short form keeps an operation and conflicts, and other text is cut", () => {
  const values = {
    root: '/',
    branch: 'feature/a-long-name',
    state: 'merge',
    ahead: 2,
    unstaged: 1,
    conflicts: 3,
  };
  expect(draw('git', { values }, { form: 'short' })).toEqual([
    'GIT feature/a-lon…* MERGE !3',
    'red',
  ]);
  const host = { values: { short: '#'.repeat(30) } };
  expect(draw('hostname', host, { form: 'short' })[0]).toBe(`HOST ${'#'.repeat(15)}…`);
});

test.for([
  ['arn:aws:eks:eu-west-1:123456789012:cluster/shop', 'K8S shop:web'],
  ['gke_company_europe-west1_shop', 'K8S shop:web'],
])("the short form of %s has the cluster's name", ([context, text]) => {
  expect(draw('kubecontext', { values: { context, namespace: 'web' } }, { form: 'short' })[0]).toBe(
    text,
  );
});
