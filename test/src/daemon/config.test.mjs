import fc from 'fast-check';
import { loadConfig } from '../../../src/daemon/config/load';
import { parseConfig } from '../../../src/daemon/config/parse';
import { expect, harness, test } from '../../support/harness.mjs';

const parse = (content, previous) => parseConfig('c.toml', Buffer.from(content), previous);
const sourceOf = ({ sources }, name) => sources.find(({ provider }) => provider.name === name);
const meaning = ({ settings, sources, problems }) => [
  settings,
  sources.map(({ config }) => config),
  problems,
];

const CLEAN =
  'quiet = true\n[cpu]\ninterval = "2s"\nbefore = "é"\n[script.s]\ncommand = """\necho a\necho b"""\n';

test.for([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['CR', CLEAN.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['UTF-16, big-endian', Buffer.from(`\ufeff${CLEAN}`, 'utf16le').swap16()],
  ['UTF-16 with no mark', Buffer.from(CLEAN, 'utf16le')],
  ['no final newline', CLEAN.trimEnd()],
  ['a bare number of seconds', CLEAN.replace('"2s"', '2')],
  ['milliseconds', CLEAN.replace('"2s"', '"2000ms"')],
])('%s reads as the clean file does', ([, content]) => {
  expect(parse(content).problems).toEqual([]);
  expect(meaning(parse(content))).toEqual(meaning(parse(CLEAN)));
});

test.for([
  ['\n\nqiet = true', 'c.toml:3: unknown key qiet; did you mean quiet?'],
  ['park = "no"', 'c.toml:1: park: expected true or false, found "no"'],
  ['[memroy]', 'c.toml:1: unknown key memroy; did you mean memory?'],
  [
    '[load]\nwidth = 1\n[cpu]\n# width\nwidth = -1',
    'c.toml:5: cpu.width: expected a whole number from 0 to 40, found -1',
  ],
  ['cpu.interval = "1ms"', 'c.toml:1: cpu.interval: expected at least "100ms", found "1ms"'],
  ['[cpu]\nformat = "{usgae}"', /^c.toml:2: cpu.format: \{usgae\} is not a field; expected usage/],
  ['[cpu]\nquiet = true', /^c.toml:2: .*quiet.* above the first section/],
  ['[[cpu]]', 'c.toml:1: cpu: expected a table, found a list'],
  ['[ci]\nrename = { "(" = "" }', /^c.toml:2: ci.rename."\(": expected a regular expression/],
  ['[ci.hosts."a.b"]\n\nkind = "svn"', /^c.toml:3: ci.hosts."a.b".kind: expected one of "github"/],
  ['[ci.hosts."a.b"]\napi = "https://me:secret@a.b"', /found "https:\/\/…@a.b"$/],
  [
    '[ci.hosts."a.b"]\ntoken = "secret"',
    'c.toml:2: unknown key ci.hosts."a.b".token; did you mean token_env?',
  ],
  ['[ci.hosts.git.example.com]\nkind = "gitlab"', /^c.toml:1: .*in quotes/],
  ['\n[script.s]\ninterval = 5', 'c.toml:2: script.s.command is missing'],
  ['[script.git]\ncommand = "x"', /^c.toml:1: script.git: a built-in provider has this name/],
  ['publish = ["git_brnch"]', /^c.toml:1: publish: .*did you mean git_branch/],
  ['[cpu]\ninterval = 2s', /^c.toml:2: not valid TOML.*durations go in quotes/],
  ['quiet =\u00a0true', /^c.toml:1: not valid TOML.*no-break space/],
  ['seat = “own”', /^c.toml:1: not valid TOML.*curly quotes/],
  [
    Buffer.from('\n# caf\xe9', 'latin1'),
    'c.toml:2: this line is not valid UTF-8; save the file as UTF-8',
  ],
  [`a = ${'['.repeat(100)}${']'.repeat(100)}`, /^c.toml:1: .*nested/],
])('%j', ([content, problem]) => {
  expect(parse(content).problems).toEqual([
    problem instanceof RegExp ? expect.stringMatching(problem) : problem,
  ]);
});

test('a broken section disables its provider alone, or keeps its last good settings', () => {
  const broken = 'seat = 1\nquiet = true\n[cpu]\nwidth = "x"\n[load]\nwidth = 9';
  const first = parse(broken);
  expect([
    sourceOf(first, 'cpu').problem,
    sourceOf(first, 'load').config.width,
    first.settings.quiet,
  ]).toEqual([first.problems[1], 9, true]);
  const later = parse(broken, parse('seat = "own"\n[cpu]\nwidth = 7'));
  expect([
    later.settings.seat,
    sourceOf(later, 'cpu').config.width,
    sourceOf(later, 'cpu').problem,
  ]).toEqual(['own', 7, undefined]);
});

test('no file makes it throw, and each problem has a line', () => {
  const lines = fc.constantFrom(
    '[cpu]',
    '[ci.hosts.x]',
    '[script]',
    '[script.a]',
    '[[script.b]]',
    'script = 1',
    'ci = 1979-05-27',
    'command = 1',
    'width = nan',
    'rename = []',
    'before = [1]',
    '__proto__ = 1',
    'publish = {}',
    'x = "',
  );
  fc.assert(
    fc.property(fc.array(lines), (all) =>
      parse(all.join('\n')).problems.every((problem) => /^c\.toml:\d+: /.test(problem)),
    ),
    { numRuns: 500 },
  );
});

test('a file of 1 MiB is read, through ~, and a larger one refused', async ({ box }) => {
  box.env.STATUSD_CONFIG = '~/own.toml';
  const load = (bytes) => (
    box.write('home/own.toml', 'quiet = true #'.padEnd(bytes)),
    loadConfig(harness(box).runtime.system)
  );
  expect((await load(2 ** 20)).settings.quiet).toBe(true);
  expect((await load(2 ** 20 + 1)).problems).toEqual([expect.stringContaining('limit of 1 MiB')]);
});
