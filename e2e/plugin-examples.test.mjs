// The plugins in examples/, against the real programs.
import fs from 'node:fs';
import { ROOT, which } from './support/sandbox.mjs';
import { statusOf } from './support/socket.mjs';
import { expect, needs, shows, test, until } from './support/test.mjs';

const example = (name, more = '') =>
  `[plugin.${name}]\nmodule = "tmux-statusd/examples/${name}.mjs"\n${more}`;

async function succeed(box, file, args, options) {
  const { status, stdout, stderr } = await box.run(which(file), args, options);
  expect(status, stderr).toBe(0);
  return stdout;
}

const errorsOf = async (box) =>
  (await statusOf(box)).providers.flatMap(({ last_error }) => last_error?.message ?? []);

/** A minute of silence in the WAV format, with these RIFF tags. */
function song(tags) {
  const chunk = (id, ...parts) => {
    const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
    const size = Buffer.from(Uint32Array.of(body.length).buffer);
    return Buffer.concat([Buffer.from(id), size, body, Buffer.alloc(body.length % 2)]);
  };
  // PCM, one channel, 8,000 samples a second, of one byte each.
  const format = Uint16Array.of(1, 1, 8000, 0, 8000, 0, 1, 8).buffer;
  const info = Object.entries(tags).map(([id, text]) => chunk(id, `${text}\0`));
  const samples = Buffer.alloc(60 * 8000, 128);
  return chunk(
    'RIFF',
    'WAVE',
    chunk('fmt ', format),
    chunk('LIST', 'INFO', ...info),
    chunk('data', samples),
  );
}

test("the guide's first plugin works as it is written", async ({ box }) => {
  const guide = fs.readFileSync(`${ROOT}/docs/plugins.md`, 'utf8');
  const first = (language) => guide.split(`\`\`\`${language}\n`)[1].split('```')[0];
  box.write('home/.config/statusd/inbox.mjs', first('js'));
  box.config(first('toml').replace('/var/mail', box.path('mail')));
  box.write('mail/one', '');
  expect(await box.get('inbox.count')).toBe('1');
});

test('mpd.mjs follows the player', async ({ box, skip }) => {
  needs(skip, 'mpd', 'mpc');
  const socket = box.path('mpd.sock');
  box.write('music/1.wav', song({ IART: 'Nobody', INAM: 'Silence #1' }));
  box.write('music/2.wav', song({}));
  const conf = box.write(
    'mpd.conf',
    `music_directory "${box.path('music')}"\ndb_file "${box.path('db')}"\nbind_to_address "${socket}"
password "secret@read,add,control,admin"\nzeroconf_enabled "no"\naudio_output {\ntype "null"\nname "none"\n}\n`,
  );
  const mpd = box.run(which('mpd'), ['--no-daemon', conf]);
  const mpc = (...args) => succeed(box, 'mpc', ['--host', `secret@${socket}`, ...args]);
  await until(() => mpc('update', '--wait'));
  await mpc('add', '1.wav', '2.wav');
  box.config(example('mpd', `options = { socket = "${socket}", password = "secret" }`));
  box.server('#{@mpd}|#{@mpd_state}');
  const client = await box.attach();
  await shows(client, '|stop');
  await mpc('play');
  await shows(client, 'MPD Nobody - Silence #1|play');
  await mpc('pause');
  await shows(client, 'MPD Nobody - Silence #1|pause');
  await mpc('play', '2');
  await shows(client, 'MPD 2.wav|play');
  mpd.child.kill('SIGKILL');
  await shows(client, '|');
  expect(await errorsOf(box)).toEqual([]);
});

test('pomodoro.mjs counts down from when its file was touched', async ({ box }) => {
  box.config(example('pomodoro', 'options = { work = 10, rest = 2 }'));
  box.server('#{@pomodoro}');
  const client = await box.attach();
  const file = box.write('home/.pomodoro/start', '');
  const startedAgo = (seconds) => fs.utimesSync(file, 0, Date.now() / 1000 - seconds);
  await shows(client, /^\[POMO work (10:00|9:\d\d)\]$/);
  startedAgo(10 * 60 - 1);
  await shows(client, /^\[POMO rest (2:00|1:\d\d)\]$/);
  startedAgo(12 * 60);
  await shows(client, 'POMO done');
  fs.rmSync(file);
  await shows(client, '');
});

test('jujutsu.mjs follows the change and the bookmark, and records no operation', async ({
  box,
  skip,
}) => {
  needs(skip, 'jj');
  fs.symlinkSync(which('jj'), box.path('bin/jj'));
  const jj = (...args) => succeed(box, 'jj', args, { cwd: box.path('repo') });
  const change = (revision = '@') =>
    jj('log', '--ignore-working-copy', '-G', '-r', revision, '-T', 'change_id.shortest(4)');
  const operations = () => fs.readdirSync(box.path('repo/.jj/repo/op_heads/heads'));
  const cwd = box.mkdir('repo/src');
  await jj('git', 'init');
  box.write('repo/src/unrecorded', 'text');
  const before = operations();
  box.config(example('jujutsu'));
  box.server('#{@jujutsu}', { cwd });
  const client = await box.attach();
  await shows(client, `JJ ${await change()}`);
  expect(operations()).toEqual(before);

  await jj('bookmark', 'create', 'main', '-r', '@');
  await jj('new');
  await shows(client, `JJ ${await change()} main`);
  await jj('workspace', 'add', '../second');
  box.tmux('new-window', '-c', box.path('second'));
  await shows(client, `JJ ${await change('second@')} main`);
  box.tmux('new-window', '-c', box.root);
  await shows(client, '');
  expect(await errorsOf(box)).toEqual([]);
});
