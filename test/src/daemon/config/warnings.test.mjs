import { expect, test } from 'vitest';
import { parseConfig } from '../../../../src/daemon/config/parse';
import { configWarnings } from '../../../../src/daemon/config/warnings';

function warningsFor(toml) {
  const { problems, sources } = parseConfig('config.toml', Buffer.from(toml));
  expect(problems).toEqual([]);
  return configWarnings(sources);
}

test.for([
  ['[cpu]\nformat = "{cpu.usage}"', /^cpu\.format: \{cpu\.usage\} .*; write \{usage\}$/],
  ['[cpu]\nformat = "{ usage }"', /write \{usage\}$/],
  ['[cpu]\nformat = "{git.branch}"', /the fields are usage, /],
  ['[cpu]\nafter = " {temp}"', /^cpu\.after: \{temp\} .*only in format$/],
  ['[script.a]\ncommand = "x"\nwatch = ["a", "src/**/*.ts"]', /^script\.a\.watch: "src.*glob/],
  ['[script.a]\ncommand = "x"\nwatch = ["a.{js,ts}"]', /glob/],
])('%j gets a warning', ([toml, warning]) => {
  expect(warningsFor(toml)).toEqual([expect.stringMatching(warning)]);
});

test('placeholders, groups and file names with brackets get no warning', () => {
  const toml =
    '[git]\nformat = "{branch}{? ↑{ahead}} {}"\n[script.a]\ncommand = "x"\nwatch = ["[id].tsx"]';
  expect(warningsFor(toml)).toEqual([]);
});
