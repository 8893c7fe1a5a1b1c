import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../e2e/support/sandbox.mjs';
import * as declarations from '../scripts/docs/declarations.mjs';
import { renderDocs } from '../scripts/docs/render.mjs';
import { LOOKS } from '../scripts/picture/looks.mjs';
import { withTmuxSettings } from '../src/daemon/config/from-tmux';
import { parseConfig } from '../src/daemon/config/parse';

const read = (path) => fs.readFileSync(join(ROOT, path), 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs
    .readdirSync(join(ROOT, 'docs'), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test.for(Object.entries(renderDocs(declarations)))(
  '%s is up to date; if not, run `npm run docs`',
  ([path, text]) => {
    expect(read(path)).toBe(text);
  },
);

test('every link leads to a file', () => {
  const links = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    ),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((path) => !fs.existsSync(join(ROOT, path)))).toEqual([]);
});

test('every config example is valid', () => {
  const examples = PAGES.flatMap((page) =>
    [...read(page).matchAll(/```toml\n([^]*?)```/g)].map(([, toml]) =>
      parseConfig(page, Buffer.from(toml)),
    ),
  );
  expect(examples.length).toBeGreaterThan(3);
  expect(examples.flatMap(({ problems }) => problems)).toEqual([]);
});

test('every setting in an example for tmux.conf is valid', () => {
  const settings = PAGES.flatMap((page) => [
    ...read(page).matchAll(/^set -g (@statusd-\S+) (?:'(.*)'|(\S+))/gm),
  ]);
  const noFile = parseConfig('config.toml', Buffer.from(''));
  const problems = settings.flatMap(
    ([, name, quoted, word]) => withTmuxSettings(noFile, { [name]: quoted ?? word }).problems,
  );
  expect(settings.length).toBeGreaterThan(50);
  expect(problems).toEqual([]);
});

test('no look in the gallery takes more than ten settings', () => {
  expect(LOOKS).toHaveLength(8);
  expect(LOOKS.filter(({ conf }) => conf.trim().split('\n').length > 10)).toEqual([]);
});
