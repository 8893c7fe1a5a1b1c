import fc from 'fast-check';
import { BehaviorSubject, filter, firstValueFrom, NEVER, share } from 'rxjs';
import { link } from '../src/tmux/link/link';
import { commandArguments, unquote } from '../src/tmux/link/quote';
import { findServer } from '../src/tmux/link/server';
import { Clock } from '../streams/system/clock';
import { run } from './support/forge.mjs';
import { openSocket } from './support/socket.mjs';
import { describe, expect, shows, test } from './support/test.mjs';
import { listPanes } from '../src/tmux/view/list-panes';

const pieces = (...choices) =>
  fc.array(fc.constantFrom(...choices), { maxLength: 10 }).map((all) => all.join(''));
const SYNTAX = [
  ...'\'"\\;{}~$#%- a=é😀',
  '$HOME',
  '${x}',
  '#{pid}',
  ' ; ',
  '\\n',
  '%if',
  '%end 1 1 1',
  '%0A',
];

const POLICIES = {
  plain: { link: 'plain', seat: 'auto' },
  control: { link: 'control', seat: 'auto' },
  guest: { link: 'auto', seat: 'guest' },
};

async function connect(kind, box, onTestFinished) {
  box.server('', { start: false });
  const states$ = link({
    server: await findServer(box.socket, box.env),
    clock: new Clock(),
    policy$: new BehaviorSubject(POLICIES[kind]),
    reloads$: NEVER,
    folder: () => box.mkdir('fifos [*?] \\ "it\'s" #{pid} $HOME;'),
    clear: async () => {},
    traffic() {},
    onConfigErrors() {},
  }).pipe(share());
  const subscription = states$.subscribe();
  onTestFinished(() => subscription.unsubscribe());
  return (await firstValueFrom(states$.pipe(filter((state) => state.connection)))).connection;
}

describe.for(Object.keys(POLICIES))('on a %s link', (kind) => {
  test('any text survives quoting, through a real tmux and back', async ({
    box,
    onTestFinished,
  }) => {
    const connection = await connect(kind, box, onTestFinished);
    const anyText = fc.oneof(
      pieces(...SYNTAX, '\n', '\t', '\r', '\x1b', '\x7f'),
      fc.string({ unit: 'grapheme' }),
    );
    await fc.assert(
      fc.asyncProperty(anyText, async (text) => {
        const [, [shown]] = await connection.send([
          ['set-option', '-g', '@x', text],
          ['show-options', '-g', '@x'],
        ]);
        expect(unquote(shown.slice('@x '.length))).toBe(text);
      }),
      { numRuns: 500 },
    );
  });

  test('any text survives as an argument, and a variable on one line', async ({
    box,
    onTestFinished,
  }) => {
    const connection = await connect(kind, box, onTestFinished);
    await fc.assert(
      fc.asyncProperty(pieces(...SYNTAX, '\n', '\t'), async (text) => {
        box.tmux(...commandArguments([['set-option', '-g', '@x', text]]));
        const rows = await listPanes(connection.send, { text: { anyText: '@x' }, id: 'pane_id' });
        expect(rows).toEqual([{ text, id: '%0' }]);
      }),
      { numRuns: 100 },
    );
  });

  test('an error drops the rest of its line, and later replies still match', async ({
    box,
    onTestFinished,
  }) => {
    const connection = await connect(kind, box, onTestFinished);
    const say = (text) => ['display-message', '-p', text];
    const outcomes = await Promise.allSettled([
      connection.send([say('a'), ['kill-pane', '-t', '%99'], say('b')]),
      connection.send([say('c'), ['no-such-command']]),
      connection.send([say('d'), say('e')]),
    ]);
    expect(outcomes.map(({ value, reason }) => value ?? reason.message)).toEqual([
      expect.stringContaining('%99'),
      expect.stringContaining('unknown command: no-such'),
      [['d'], ['e']],
    ]);
  });

  test('a line far longer than a pipe holds arrives whole', async ({ box, onTestFinished }) => {
    const connection = await connect(kind, box, onTestFinished);
    const sets = Array.from({ length: 300 }, (_, n) => [
      'set-environment',
      '-g',
      `V${n}`,
      'é'.repeat(2000),
    ]);
    const replies = await connection.send([...sets, ['show-environment', '-g', 'V299']]);
    expect(replies.flat()).toEqual([`V299=${'é'.repeat(2000)}`]);
  });
});

test.for(['#{@x_value}', '#{E:@x_value}', '#{T:@x_value}'])(
  'any text is drawn as typed by %s, and nothing runs',
  async (format, { box }) => {
    box.server(`${format}|`);
    const client = await box.attach(undefined, { cols: 220 });
    const connection = await openSocket(box);
    const hostile = pieces(
      ...'#[]{}(),%Ha \'"',
      '##',
      '#[fg=red]',
      '#{pid}',
      '#(touch${IFS}ran)',
      '#S',
      '%H',
      'é',
    );
    await fc.assert(
      fc.asyncProperty(hostile, async (text) => {
        await connection.request({ op: 'put', key: 'x', data: `<${text}>` });
        await shows(client, `<${text}>|`);
      }),
      { numRuns: 50, endOnFailure: true },
    );
    expect(box.read('ran')).toBeUndefined();
  },
);

test.for(['', 'E:'])(
  'a branch, context and check with markup in their names are text under #{%s@x}',
  async (modifier, { box, forge }) => {
    const job = 'x#(touch${IFS}ran)';
    const repo = box.repo('repo', { branch: job, remote: 'https://forge.example/o/r' });
    forge.set('o/r', box.commit(repo), [run('a#[fg=red]b\x1b[2J', 'success'), run(job, 'success')]);
    box.config(forge.section());
    box.write('home/.kube/config', 'current-context: "a#[fg=red]b"\n');
    box.server(
      ['git_branch', 'git', 'kubecontext_context', 'ci_status']
        .map((name) => `#{${modifier}@${name}}`)
        .join(' '),
      { cwd: repo },
    );
    await shows(await box.attach(), `${job} ${job} a#[fg=red]b a#[fg=red]b[2J|${job}`);
    expect([box.read('ran'), box.read('repo/ran')]).toEqual([undefined, undefined]);
  },
);

test('with no locale, a directory with é, a tab, quotes and newlines has the right values', async ({
  box,
}) => {
  delete box.env.LANG;
  const repo = box.repo('é\t\'"$x %0A\n%exit\n%begin 1 2 3', { branch: 'odd' });
  box.write('target', repo);
  box.server('#{@git_branch}');
  const client = await box.attach();
  client.type('cd "$(cat target)"\r');
  await shows(client, 'odd');
  box.git(repo, 'switch', '-c', 'odder');
  await shows(client, 'odder');
});

test('a value of 4 KiB is whole, and a longer one is cut with a mark', async ({ box }) => {
  box.config('publish = ["x_value"]');
  box.server('');
  const connection = await openSocket(box);
  const published = async (data) => {
    await connection.request({ op: 'put', key: 'x', data });
    await expect.poll(() => box.option('@x_value')[0], { timeout: 20_000 }).toBe(data[0]);
    return box.option('@x_value');
  };
  expect(await published('a'.repeat(4096))).toHaveLength(4096);
  const cut = await published('é'.repeat(2049));
  expect(cut).toMatch(/^é+…\[cut at 4 KiB\]$/);
  expect(Buffer.byteLength(cut)).toBeLessThanOrEqual(4096);
});
