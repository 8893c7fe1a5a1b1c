import fc from 'fast-check';
import { withTmuxSettings } from '../../../../src/daemon/config/from-tmux';
import { parseConfig } from '../../../../src/daemon/config/parse';
import { expect, test } from '../../../support/harness.mjs';

const file = (toml = '') => parseConfig('c.toml', Buffer.from(toml));
const meaning = ({ settings, sources, problems }) => [
  settings,
  sources.map(({ config }) => config),
  problems,
];

test.for([
  ['quiet', 'on', 'quiet = true'],
  ['park', 'OFF', 'park = false'],
  ['park', '0', 'park = false'],
  ['idle-exit', '1m', 'idle_exit = "1m"'],
  ['idle_exit', '5', 'idle_exit = 5'],
  ['publish', 'git_branch, cpu_usage', 'publish = ["git_branch", "cpu_usage"]'],
  ['publish', '["git_branch"]', 'publish = ["git_branch"]'],
  ['cpu-interval', '5s', 'cpu.interval = "5s"'],
  ['cpu-width', '1', 'cpu.width = 1'],
  ['cpu-before', 'on', 'cpu.before = "on"'],
  ['cpu-format', '{usage}', 'cpu.format = "{usage}"'],
  ['git-max-length', '30', 'git.max_length = 30'],
  ['script-my-todo-command', 'true', 'script.my-todo.command = "true"'],
  ['ci-hosts-git.a-b.com-kind', 'gitea', 'ci.hosts."git.a-b.com".kind = "gitea"'],
  ['ci-rename', '{ "^a" = "b" }', 'ci.rename = { "^a" = "b" }'],
])('@statusd-%s %s means %s', ([name, text, toml]) => {
  expect(file(toml).problems).toEqual([]);
  const config = withTmuxSettings(file(), { [`@statusd-${name}`]: text });
  expect(meaning(config)).toEqual(meaning(file(toml)));
});

test('it wins over the file, and leaves the rest of the section', () => {
  const config = withTmuxSettings(file('[cpu]\ninterval = 9\nwidth = 7'), {
    '@statusd-cpu-interval': '5s',
  });
  expect(meaning(config)).toEqual(meaning(file('[cpu]\ninterval = 5\nwidth = 7')));
});

test.for([
  [
    'cpu-intervl',
    '5s',
    'unknown key cpu.intervl; did you mean interval? (tmux keeps it until `tmux set -gu @statusd-cpu-intervl`)',
  ],
  [
    'qiet',
    'on',
    'unknown key qiet; did you mean quiet? (tmux keeps it until `tmux set -gu @statusd-qiet`)',
  ],
  ['cpu-width', 'wide', 'cpu.width: expected a whole number from 0 to 40, found "wide"'],
])("a wrong @statusd-%s is named, and the file's values stay", ([name, text, problem]) => {
  const before = file('prak = 1\n[cpu]\nwidth = 7');
  const config = withTmuxSettings(before, {
    '@statusd-icons': 'plain',
    [`@statusd-${name}`]: text,
  });
  const [settings, sources, problems] = meaning(before);
  expect(meaning(config)).toEqual([
    settings,
    sources,
    [...problems, `@statusd-${name}: ${problem}`],
  ]);
});

test('no name or value makes it throw', () => {
  const word = fc.constantFrom(
    'cpu',
    'ci',
    'hosts',
    'script',
    'rename',
    '__proto__',
    'kind',
    '',
    'x',
  );
  const name = fc.array(word, { maxLength: 4 }).map((words) => `@statusd-${words.join('-')}`);
  fc.assert(
    fc.property(fc.dictionary(name, fc.string()), (settings) => {
      expect(withTmuxSettings(file(), settings).sources.length).toBeGreaterThan(0);
    }),
  );
});
