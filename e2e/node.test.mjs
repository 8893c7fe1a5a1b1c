import fs from 'node:fs';
import { CLI, which } from './support/sandbox.mjs';
import { beforeEach, expect, shows, soon, test } from './support/test.mjs';

// What a user's projects and version managers do to Node.

beforeEach(({ box }) => void delete box.env.STATUSD_NODE);

function onlyInNvm(box) {
  box.mkdir('home/.nvm/versions/node/v22.1.0/bin');
  fs.renameSync(box.path('bin/node'), box.path('home/.nvm/versions/node/v22.1.0/bin/node'));
  fs.symlinkSync(which('sh'), box.path('bin/sh'));
  box.env.PATH = box.path('bin');
}

function oldNode(box) {
  const preload = box.write(
    'old.cjs',
    "Object.defineProperty(process.versions, 'node', { value: '18.20.0' })",
  );
  box.script('bin/node', `exec ${process.execPath} --require ${preload} "$@"`);
}

test.for([
  ['none on PATH, and the recorded one gone', (box) => (box.env.STATUSD_NODE = box.path('gone'))],
  ['Node 18 first on PATH', oldNode],
  ['a shim that fails', (box) => box.script('bin/node', 'echo "No version is set"; exit 126')],
  ['a preload that is missing', (box) => (box.env.NODE_OPTIONS = '--require ./.pnp.cjs')],
  ['a debugger that would wait', (box) => (box.env.NODE_OPTIONS = '--inspect-brk=0')],
])("with %s, it starts with nvm's Node", async ([, spoil], { box }) => {
  onlyInNvm(box);
  spoil(box);
  box.server('#{@cpu_cores}');
  await shows(await box.attach(), /^\[\d+\]$/);
});

test('with no node at all, it says so in tmux', async ({ box }) => {
  box.server('', { start: false });
  const client = await box.attach();
  // The launcher also looks in two places that may well hold this machine's Node.
  const elsewhere = box.read(CLI).replace(/ \/(opt\/homebrew|usr\/local)\/bin\/node/g, ' /nowhere');
  box.tmux('run-shell', '-b', `PATH=/nowhere ${box.write('statusd', elsewhere, 0o755)} start`);
  await soon(() => client.text()).toContain('Node was not found; install Node 20');
});

test('a search is made once, and again when its Node has gone', async ({ box }) => {
  const record = 'run/node';
  fs.mkdirSync(box.path('run'), 0o700);
  box.write(record, `${box.path('gone')}\n`);
  box.script('bin/node', `echo tried >> "$SANDBOX/tried"; exec ${process.execPath} "$@"`);
  for (let i = 0; i < 2; i++) expect((await box.statusd(['--version'])).status).toBe(0);
  expect([box.lines('tried'), box.lines(record)]).toEqual([['tried'], [process.execPath]]);
  box.write(record, `${box.script('broken', 'exit 1')}\n`);
  await box.run('statusd', ['doctor']);
  expect(box.lines(record)).toEqual([process.execPath]);
});

test('a cached command still gets the NODE_OPTIONS that statusd sets aside', async ({ box }) => {
  const env = { NODE_OPTIONS: '--require ./setup.cjs' };
  const { stdout } = await box.statusd(['cache', 'key', 'printenv', 'NODE_OPTIONS'], { env });
  expect(stdout).toBe('--require ./setup.cjs\n');
});

test("setup in a shell with fnm does not name that shell's own folder", async ({ box }) => {
  const installed = box.mkdir('home/.local/share/fnm/node-versions/v20.1.0/installation/bin');
  for (const name of ['statusd', 'node']) {
    fs.renameSync(box.path('bin', name), `${installed}/${name}`);
  }
  const shell = `${box.mkdir('home/.local/state/fnm_multishells')}/12_34`;
  fs.symlinkSync(`${installed}/..`, shell);
  const env = { PATH: `${shell}/bin:${box.env.PATH}` };
  await box.run('statusd', ['-S', box.socket, 'setup', '--yes'], { env });
  await box.run('statusd', ['setup', '--agent', 'claude', '--yes'], { env });
  expect(box.read('home/.claude/settings.json')).toContain('installation/bin/statusd mark');
  fs.rmSync(shell);
  await box.attach(['new']);
  await soon(() => box.daemons()).toHaveLength(1);
});
