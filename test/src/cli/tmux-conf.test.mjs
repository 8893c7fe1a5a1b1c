import fc from 'fast-check';
import { editedFiles, placesIn } from '../../../src/cli/setup/migrate/places';
import { asBytes } from '../../../src/cli/tmux-conf/file';
import { optionsOf, readConf } from '../../../src/cli/tmux-conf/read';
import { lettersOf, Reader } from '../../../src/cli/tmux-conf/words';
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
      const ours = optionsOf(readConf([path], box.env)).find(({ name }) => name === '@x').value;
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
      const statements = [...new Reader(lettersOf(asBytes(text), ''), () => '').statements()];
      expect(statements.length).toBeLessThanOrEqual(text.length);
    }),
  ));

test.for([
  ['single quotes', `set -g status-right 'a #(job "x") b'`, 'a NEW b'],
  ['double quotes', `set -g status-right "a #(job \\"x\\" $HOME) b"`, 'a NEW b'],
  ['a change of quotes', `set -g status-right 'a #(job '"'x'"") b"`, 'a NEW b'],
  ['no quotes', 'set -g status-right a#(job)b', 'aNEWb'],
  ['a continued line', 'set -g status-right "a #(job \\\n  x) \\\nb"', 'a NEW b'],
  ['an append', `set -g status-right a; set -ga status-right '#(job)'`, 'aNEW'],
  ['-F, doubled', `set -g status-right a\nset -agF status-right '##(job)#{?pid,b,}'`, 'aNEWb'],
  ['-F, literal', `set -gF status-right '#{l:#(job)}b'`, 'NEWb'],
  ['braces', `if -F 1 {\n  set -g status-right 'a#(job)'\n}`, 'aNEW'],
  ['%if', `%if #{pid}\nset -g status-right 'a#(job)'\n%endif`, 'aNEW'],
  ['a variable', `J='#(job)'\nset -g status-right "$J $J"`, 'NEW NEW'],
])('a job in %s is replaced, and tmux reads the rest as before', ([, text, expected], { box }) => {
  box.server('', { start: false });
  const conf = readConf([box.write('one.conf', `${text}\n`)], box.env);
  for (const format of ['#{@x}', `#{@x} '$5 "\\`]) {
    const [[, bytes]] = editedFiles(conf.files, placesIn(conf, new Set()), () => format);
    box.tmux('source-file', box.write('two.conf', Buffer.from(bytes, 'latin1')));
    expect(box.option('status-right')).toBe(expected.replaceAll('NEW', () => format));
  }
});

test('sourced files, globs and conditions count; comments, bindings and other options do not', ({
  box,
}) => {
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
  const places = placesIn(readConf([main], box.env), new Set());
  expect(places.map(({ command }) => command)).toEqual(['globbed', 'nested', 'in a string']);
});

test('jobs are found as tmux finds them', () => {
  const commands = (format) => jobsIn(format).map(({ command }) => command);
  expect(commands('##(text) #(a (b) #{c}) ###(d) #(open')).toEqual(['a (b) #{c}', 'd']);
});
