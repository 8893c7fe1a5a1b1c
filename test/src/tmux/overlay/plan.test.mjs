import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultConfig } from '../../../../src/daemon/config/parse';
import { commandsFor } from '../../../../src/tmux/overlay/commands';
import { applyEdits } from '../../../../src/tmux/overlay/edits';
import { findJobs, jobKey } from '../../../../src/tmux/overlay/jobs';
import { planFor } from '../../../../src/tmux/overlay/plan';
import { asWritten, recordsIn, recordsOption } from '../../../../src/tmux/overlay/records';
import { Catalog } from '../../../../streams/runtime/catalog';

const ROW = 'status-format[0]';
const optionsOf = (values) =>
  Object.entries(values).map(([name, value]) => ({ name, value, scope: ['-g'] }));
const valuesOf = (options) => Object.fromEntries(options.map(({ name, value }) => [name, value]));
const theme = (values) => ({ values: new Map(Object.entries(values)) });
const adopting = (options) => ({
  jobs: new Map(findJobs(options).map((job) => [jobKey(job), `#{@statusd_job_${job.id}}`])),
});

/** The options of a server after these edits. */
function edit(present, edits = {}) {
  const earlier = recordsIn(present);
  const { options, records } = applyEdits(
    asWritten(present),
    edits,
    earlier,
    (name) => name === '@cpu',
  );
  return [...recordsOption(records, earlier, present), ...options];
}
const set = (present, values) => optionsOf({ ...valuesOf(present), ...values });

test('only its own names are rewritten, and not an escaped one', () => {
  const written = optionsOf({ 'status-right': '#<@cpu> #<@theirs> ##<@cpu> #{@cpu}' });
  expect(valuesOf(edit(written))['status-right']).toBe('#{@cpu} #<@theirs> ##<@cpu> #{@cpu}');
  expect(asWritten(edit(written))).toEqual(written);
});

test('a job in status-right is replaced in a copy', () => {
  const written = optionsOf({ [ROW]: '#{T;=9:status-right}', 'status-right': '<#(whoami)>' });
  expect(valuesOf(edit(written, adopting(written)))).toMatchObject({
    [ROW]: expect.stringContaining('#{@statusd_copy_status-right}'),
    'status-right': '<#(whoami)>',
    '@statusd_copy_status-right': expect.stringMatching(/^<#\{@statusd_job_\w+\}>$/),
  });
});

test("what is appended to a theme's value belongs to the user's", () => {
  const themed = edit(
    optionsOf({ 'status-style': 'bg=green' }),
    theme({ 'status-style': 'bg=black' }),
  );
  const appended = set(themed, { 'status-style': `${valuesOf(themed)['status-style']},bold` });
  expect(valuesOf(asWritten(appended))).toEqual({ 'status-style': 'bg=green,bold' });
});

test("the user's own value is theirs, even if it equals the theme's", () => {
  const themed = edit(
    optionsOf({ 'status-style': 'bg=green' }),
    theme({ 'status-style': 'bg=black' }),
  );
  expect(valuesOf(asWritten(set(themed, { 'status-style': 'bg=black' })))).toEqual({
    'status-style': 'bg=black',
  });
});

test('an old copy stands for what the option held when it was taken', () => {
  const edits = theme({ [ROW]: 'themed' });
  const first = edit(optionsOf({ [ROW]: 'first' }), edits);
  const second = edit(set(first, { [ROW]: 'second' }), edits);
  expect(valuesOf(asWritten(second))).toEqual({ [ROW]: 'second' });
  expect(valuesOf(asWritten(set(second, { [ROW]: valuesOf(first)[ROW] })))).toEqual({
    [ROW]: 'first',
  });
});

test('a row that was not set is unset again, and an option that this tmux lacks is not set', () => {
  const themed = edit([], theme({ [ROW]: 'themed', 'menu-style': 'bold' }));
  expect(Object.keys(valuesOf(themed))).toEqual(['@statusd_originals', ROW]);
  expect(asWritten(themed)).toEqual([]);
});

test('the records do not grow without bound', () => {
  let present = optionsOf({ [ROW]: 'own' });
  for (let n = 0; n < 200; n++) present = edit(present, theme({ [ROW]: `theme ${n}.` }));
  expect(recordsIn(present)).toHaveLength(65);
});

test('any options come back as written, and editing them twice changes nothing', () => {
  const piece = fc.constantFrom(
    '#(a)',
    '#(b {c},)',
    '#<@cpu>',
    '#{@cpu}',
    '#{E:@x}',
    '#{T:status-left}',
    '#{status-right}',
    '#',
    '}',
    '$&',
    'none ',
  );
  const value = fc.array(piece, { maxLength: 5 }).map((pieces) => pieces.join(''));
  const names = [ROW, 'status-format[1]', 'status-left', 'status-right', 'status-style', '@x'];
  const values = fc.record(Object.fromEntries(names.map((name) => [name, value])));
  fc.assert(
    fc.property(values, fc.boolean(), (own, isThemed) => {
      const written = optionsOf(own);
      const edits = {
        ...adopting(written),
        ...(isThemed && theme({ [ROW]: 'row', 'status-style': 'dim' })),
      };
      const edited = edit(written, edits);
      expect(asWritten(edited)).toEqual(written);
      expect(commandsFor(edited, edit(edited, edits))).toEqual([]);
    }),
  );
});

test("a user's option is changed only if it still holds what was read", () => {
  const catalog = new Catalog();
  catalog.configure(defaultConfig().sources);
  const { commands } = planFor(optionsOf({ 'status-right': '#<@cpu>' }), {}, catalog, {
    publish: [],
  });
  expect(
    commands.filter(
      (command) => command.join().includes('-g status-right ') && command[0] === 'if-shell',
    ),
  ).toEqual([
    [
      'if-shell',
      '-F',
      '#{==:#{status-right},#{STATUSD_SEEN}}',
      "set-opti -qF -g status-right '#{STATUSD_WANTED}'",
    ],
  ]);
  expect(commands).toContainEqual(['set-environment', '-gh', 'STATUSD_SEEN', '#<@cpu>']);
});
