import fc from 'fast-check';
import { asBytes } from '../../../src/cli/tmux-conf/file';
import { readConf } from '../../../src/cli/tmux-conf/read';
import { Reader } from '../../../src/cli/tmux-conf/words';
import { jobsIn } from '../../../src/tmux/demand/jobs';
import { expect, test } from '../../support/harness.mjs';

const plain = fc.constantFrom('a', ' ', 'é', '#(x)', '#{y}', '%H', ';', '}', '{', '\\\n', '\n  z');
const inDouble = fc.oneof(
  plain,
  fc.constantFrom("'", '\\"', '\\\\', '\\$', '$HOME', '${V}', '\\u00e9', '\\101', '\\t', '$ '),
);
const inSingle = fc.oneof(plain, fc.constantFrom('"', '$HOME', '\\n', '~'));
const quoted = (quote, piece) =>
  fc.array(piece, { maxLength: 5 }).map((all) => quote + all.join('') + quote);
const word = fc
  .array(
    fc.oneof(
      quoted('"', inDouble),
      quoted("'", inSingle),
      fc.constantFrom('b', 'c#d', '\\ ', '$V/'),
    ),
    { minLength: 1, maxLength: 4 },
  )
  .map((pieces) => pieces.join(''));
const line = fc
  .tuple(
    fc.constantFrom('set -g', 'set-option -ga', 'set \\\n -ag'),
    word,
    fc.constantFrom('\n', ' ; ', ' # it\'s "\n'),
  )
  .map(([command, value, end]) => `${command} @x ${value}${end}`);

test('a config is read as tmux reads it', ({ box }) => {
  box.server('', { start: false });
  fc.assert(
    fc.property(fc.array(line, { maxLength: 3 }), (lines) => {
      const path = box.write('one.conf', `V='v w'\nset -g @x ''\n${lines.join('')}\n`);
      const ours = readConf([path], box.env)
        .settings.filter(({ name }) => name === '@x')
        .reduce((text, { flags, value }) => (flags.includes('a') ? text : '') + value, '');
      box.tmux('source-file', path);
      // tmux 3.4 escapes a dollar as it prints.
      expect(ours.replaceAll('\\$', '$')).toBe(
        box.tmux('display', '-p', '#{@x}').replace(/\\+\$/g, '$'),
      );
    }),
    { numRuns: 150 },
  );
});

test('no text makes the reader fail or stall', () =>
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'\'"\\$~{}#;% \nau0U') }), (text) => {
      const statements = [...new Reader(asBytes(text), () => '').statements()];
      expect(statements.length).toBeLessThanOrEqual(text.length);
    }),
  ));

test('sourced files, globs and conditions count; comments and bindings do not', ({ box }) => {
  box.write('home/conf.d/a.conf', `set -g status-left '#(globbed)#{E:@part}'\nsource ~/main.conf`);
  box.write('home/near.conf', `set -g @part '#(nested)'\nset -g @unused '#(unused)'`);
  const main = box.write(
    'home/main.conf',
    `source-file -q ~/conf.d/*.conf "$HOME/absent"
     source -F '#{d:current_file}/near.conf'
     if-shell true "setw -g window-status-format '#(in a string)'"
     # set -g status-right '#(comment)'
     bind x { set -g status-right '#(bound)' }
     set -gF status-right '#(run as it loads) ####(text)'`,
  );
  const { settings } = readConf([main], box.env);
  expect(settings.map(({ name, where }) => `${name} ${where.split('/').at(-1)}`)).toEqual([
    'status-left a.conf:1',
    '@part near.conf:1',
    '@unused near.conf:2',
    'window-status-format main.conf:3',
    'status-right main.conf:6',
  ]);
});

test('jobs are found as tmux finds them', () => {
  const commands = (format) => jobsIn(format).map(({ command }) => command);
  expect(commands('##(text) #(a (b) #{c}) ###(d) #(open')).toEqual(['a (b) #{c}', 'd']);
});
