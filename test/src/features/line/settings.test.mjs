import { expect, test } from 'vitest';
import { withTmuxSettings } from '../../../../src/daemon/config/from-tmux';
import { defaultConfig, parseConfig } from '../../../../src/daemon/config/parse';
import { chosenLine } from '../../../../src/features/line/presets';

const parsed = (toml, previous) => parseConfig('c.toml', Buffer.from(toml), previous);

test('every key can be set in tmux', () => {
  const options = {
    theme: 'my-own',
    'themes-my-own-base': 'nord',
    'colors-accent': '#FF0000',
    left: '',
    right: 'git #{?a,b,c} time',
    line: 'off',
    'time-format': '%H',
    'git-signs-ahead': '⇡',
  };
  const { settings, sources, problems } = withTmuxSettings(
    defaultConfig(),
    Object.fromEntries(Object.entries(options).map(([key, value]) => [`@statusd-${key}`, value])),
  );
  expect(problems).toEqual([]);
  expect(settings).toMatchObject({
    theme: 'my-own',
    themes: { 'my-own': { base: 'nord' } },
    colors: { accent: '#ff0000' },
    left: [],
    right: ['git', '#{?a,b,c}', 'time'],
    line: false,
    time: { format: '%H' },
  });
  expect(sources.find(({ provider }) => provider.name === 'git').config.signs).toEqual({
    ahead: '⇡',
  });
});

test.for([
  ['theme = "catpuccin"', 'c.toml:1: unknown theme "catpuccin"; did you mean catppuccin?'],
  ['theme = "Mocha"', 'did you mean catppuccin-mocha?'],
  ['theme = "zzzzzzzz"', '`statusd themes` shows them all'],
  ['\nright = ["gti", "mine"]', 'c.toml:2: right: unknown part gti; did you mean git?'],
  ['left = "mem"', 'did you mean memory?'],
  ['separator = "wave"', 'expected one of "plain", "block"'],
  ['[colors]\nbar = "#12345"', 'colors.bar: expected a colour such as'],
  ['[cpu]\ncolor = "red]#(x)"', 'cpu.color: expected a colour such as'],
  ['[git]\nformat = "{? {ahead}"', 'expected each group to be closed'],
])('%j is reported', ([toml, problem]) => {
  expect(parsed(toml).problems).toEqual([expect.stringContaining(problem)]);
});

test('after a mistyped theme, the one from before stays', () => {
  expect(parsed('theme = "nrod"', parsed('theme = "dracula"')).settings.theme).toBe('dracula');
});

test('a preset gives only what is not set', () => {
  const lineOf = (toml) => chosenLine(parsed(toml).settings);
  expect(lineOf('preset = "powerline"\ntheme = "nord"\nright = "time"')).toEqual({
    theme: 'nord',
    left: ['session'],
    right: ['time'],
    separator: 'arrow',
  });
  expect(['right = "time"', 'preset = "minimal"\ntheme = "none"'].map(lineOf)).toEqual([
    undefined,
    undefined,
  ]);
});
