import { mkdirSync } from 'node:fs';
import fc from 'fast-check';
import { run } from './support/forge.mjs';
import { openSocket } from './support/socket.mjs';
import { expect, shows, soon, test } from './support/test.mjs';

const SYNTAX = [...'#,}%'];
const WORDS = ['##', '#[fg=red]', '#[', '#{pid}', '#(>ran)', '%H', '#S', 'a', '{', 'é', '漢'];
/** Unknown to an older C library, unassigned, combining, and emoji whose width differs between versions. */
const ODD = ['🩷', '\u0378', '\u{e0fff}', '\u0301', '❤️', '👨‍👩‍👧', '🇯🇵'];
const INVALID = [[0xff], [0xe2, 0x9c], [0xf0, 0x9f, 0xa9], [0x80], [0xed, 0xa0, 0x80]];

const piece = fc.oneof(fc.constantFrom(...SYNTAX, ...WORDS), fc.constantFrom(...ODD, ...INVALID));
const end = fc.oneof(fc.constantFrom(...SYNTAX), piece);
const pieces = fc.tuple(end, fc.array(piece, { maxLength: 4 }), end);

/** What every tmux and terminal can draw. The rest may be dropped, replaced or written as `\377`. */
const legible = (text) => text.replace(/\\+\d{3}|[^!-~é漢]/gu, '');

/** `serial` makes each text differ from the one before. */
function textOf([first, middle, last], serial) {
  const all = [first, `x${serial}`, ...middle, last];
  const bytes = Buffer.concat(all.map((one) => Buffer.from(one)));
  return { bytes, text: bytes.toString(), legible: legible(bytes.toString()) };
}

/** Runs a tmux command in which `#{TEXT}` is the text. tmux may refuse odd bytes, so the legible part goes first. */
async function withText(box, { bytes, legible }, command) {
  for (const content of [legible, bytes]) {
    box.write('text', content);
    await box.run('sh', ['-c', `tmux -S tmux.sock setenv -g TEXT "$(cat text)" \\; ${command}`]);
  }
}

/** For each way into the line: the parts that show it, how to send a text, and the line's legible text. */
const WAYS = {
  'window name': {
    parts: '',
    send: ({ box }, text) => withText(box, text, `rename-window '#{TEXT}'`),
    // A colour in it is drawn as one.
    line: (text) => `0${text.replaceAll('#[fg=red]', '')}`,
  },
  'session name': {
    parts: 'session',
    // A longer one is cut.
    accepts: ({ bytes }) => bytes.reduce((cells, byte) => cells + (byte < 128 ? 1 : 4), 0) <= 32,
    send: ({ box }, text) => withText(box, text, `rename-session '#{TEXT}'`),
  },
  title: {
    parts: '#{pane_title}',
    send: ({ box }, text) => withText(box, text, `select-pane -T '#{TEXT}'`),
  },
  directory: {
    parts: 'path',
    accepts: ({ text }) => text.length <= 24,
    async send({ box }, text) {
      for (const name of [text.legible, text.bytes]) {
        mkdirSync(Buffer.concat([Buffer.from(`${box.env.HOME}/`), Buffer.from(name)]), {
          recursive: true,
        });
      }
      await withText(box, text, `new-window -k -t :0 -n w -c '${box.env.HOME}/#{TEXT}'`);
    },
    line: (text) => `~/${text}0w`,
  },
  branch: {
    parts: 'git',
    accepts: ({ text }) => !text.includes('['),
    async send({ box, repo }, { bytes }) {
      box.write('text', bytes);
      await box.run('sh', ['-c', 'git checkout -b "$(cat ../text)"'], { cwd: repo });
    },
    line: (text) => `GIT${text}0w`,
  },
  script: {
    parts: 'note',
    async send({ box, request }, { bytes }) {
      box.write('text', bytes);
      await request({ op: 'refresh', key: 'note' });
    },
    line: (text) => `NOTE${text}0w`,
  },
  'check name': {
    parts: 'ci.status',
    async send({ box, forge, repo, request }, { text }) {
      forge.set('o/r', box.git(repo, 'rev-parse', 'HEAD'), [run(text, 'success')]);
      await request({ op: 'refresh', key: 'ci' });
    },
    line: (text) => `CI${text}0w`,
  },
  // tmux expands a job's output, and then draws its styles. So only a job that escapes it gets it as typed.
  job: {
    parts: '#(cat ~/../text; echo; echo >> ~/../runs)',
    async send({ box, clients }, { bytes }) {
      const escape = (run) => (run.endsWith('[') ? run.replaceAll('#', '##') : run.repeat(4));
      const escaped = Buffer.from(bytes.toString('latin1').replace(/#+\[?/g, escape), 'latin1');
      for (const output of [bytes, escaped]) {
        const runs = box.lines('runs').length;
        box.write('text', output);
        for (const { name } of clients) box.tmux('refresh-client', '-S', '-t', name);
        await soon(() => box.lines('runs').length).toBeGreaterThan(runs + 1);
      }
    },
  },
};

test.for(Object.keys(WAYS))(
  'any text in a %s is drawn as typed, and tmux still answers',
  async (name, { box, forge }) => {
    const { parts, send, accepts = () => true, line = (text) => `${text}0w` } = WAYS[name];
    const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
    box.write('text', '');
    box.config(`theme = "nord"\nright = []\nleft = ${JSON.stringify(parts ? [parts] : [])}
      [git]\nmax_length = 200
      [script.note]\ncommand = "cat ${box.path('text')}"\noutput = "text"
      ${forge.section()}`);
    box.server('', { cwd: repo, conf: 'set -g status-interval 1' });
    box.tmux('rename-window', 'w');
    // The narrow client has tmux and the daemon cut the text.
    const clients = [
      await box.attach(undefined, { cols: 200 }),
      await box.attach(undefined, { cols: 24 }),
    ];
    // The test's terminal has its own idea of an emoji's width, and would scroll.
    clients[0].terminal.write('\x1b[?7l');
    const { request } = await openSocket(box);
    let serial = 0;

    await fc.assert(
      fc.asyncProperty(pieces, async (chosen) => {
        const text = textOf(chosen, serial++);
        fc.pre(accepts(text));
        await send({ box, forge, repo, request, clients }, text);
        await soon(() => legible(clients[0].status())).toBe(line(text.legible));
        expect(box.tmux('display', '-p', 'alive')).toBe('alive');
      }),
      { numRuns: Number(process.env.STATUSD_TEST_RUNS ?? 20), endOnFailure: true },
    );
    expect(['ran', 'repo/ran', 'home/ran'].filter((path) => box.read(path) !== undefined)).toEqual(
      [],
    );
  },
);

test('a character with no width, or half of one, does not hang tmux', async ({ box }) => {
  const cwd = box.repo('dir-🩷-end', { branch: 'fix-🩷-end' });
  const half = box.script('half', String.raw`printf 'cut\342\234 off\n'`);
  // Without the \377, the two `#` would make the style text.
  const hidden = box.script('hidden', String.raw`printf '#\377#[\342\234]x\n'`);
  const conf = `set -g @statusd-theme nord\nset -g @statusd-right 'path git #(${half}) #(${hidden})'`;
  box.server('', { conf, cwd });
  await shows(await box.attach(), /dir-.*-end .*GIT fix-.*-end .*cut off +#x$/);
});
