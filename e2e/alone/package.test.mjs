import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { run } from '../support/forge.mjs';
import { serveRegistry } from '../support/registry.mjs';
import { ROOT, which } from '../support/sandbox.mjs';
import { expect, needs, shows, soon, test } from '../support/test.mjs';

const TPM = '/usr/share/tmux-plugin-manager';
const SLOW = { timeout: 240_000 };

/** No statusd on PATH, no compiler, and npm pointed at the loopback registry. */
async function freshMachine(box, onTestFinished) {
  const registry = await serveRegistry();
  onTestFinished(() => registry.close());
  fs.rmSync(box.path('bin/statusd'));
  delete box.env.STATUSD_NODE;
  fs.symlinkSync(which('npm'), box.path('bin/npm'));
  for (const name of ['cc', 'gcc', 'g++', 'c++', 'make']) box.script(`bin/${name}`, 'exit 127');
  box.write(
    'home/.npmrc',
    `registry=${registry.url}\nprefix=${box.path('prefix')}\naudit=false\nupdate-notifier=false\n`,
  );
  box.env.PATH = `${box.path('prefix/bin')}:${box.env.PATH}`;
  return registry;
}

async function npm(box, args, cwd) {
  const { status, stdout, stderr } = await box.run('npm', args, { cwd });
  expect(status, stderr).toBe(0);
  return stdout;
}

async function megabytes(box, path) {
  return Number.parseInt((await box.run('du', ['-sk', path])).stdout) / 1024;
}

/** The working tree as a new repository. The registry's tarballs have other checksums than the lockfile's. */
function freshClone(box, name) {
  const files = execFileSync('git', ['ls-files', '-zco', '--exclude-standard'], {
    cwd: ROOT,
    encoding: 'utf8',
  }).split('\0');
  for (const file of files.filter(
    (one) => one && one !== 'package-lock.json' && fs.existsSync(`${ROOT}/${one}`),
  )) {
    fs.cpSync(`${ROOT}/${file}`, box.path(name, file));
  }
  return box.repo(name);
}

/** The README's own two lines. */
async function runMainJob(box, forge) {
  const [, lines] = /```tmux\n([^]*?)```/.exec(fs.readFileSync(`${ROOT}/README.md`, 'utf8'));
  const repo = box.repo('repo', { remote: 'https://forge.example/o/r' });
  forge.set('o/r', box.commit(repo), [run('build', 'success')]);
  box.config(`${forge.section()}[script.t]\ncommand = "[ -t 1 ] && echo terminal"\ntty = true\n`);
  box.write('home/.tmux.conf', lines);
  await shows(await box.attach(['new'], { cwd: repo }), / build \d+%$/);
  return box.run('statusd', ['-S', box.socket, 'get', 't.value']);
}

/** Each `@ts-expect-error` fails the check if the types accept that line. */
const TYPED_PLUGINS = `import { interval, map } from 'rxjs';
import type { Plugin } from 'tmux-statusd';
export default {
  api: 1,
  scope: 'path',
  fields: { title: 'The song.' },
  segment: { label: 'MPD', format: '{title}' },
  async *watch({ options, path, signal }) {
    if (!signal.aborted) yield { title: path + options.port };
    yield {};
  },
} satisfies Plugin;
interface Values { n: number }
const watch: Plugin<Values, { ms: number }>['watch'] = ({ options }) =>
  interval(options.ms).pipe(map((n) => ({ n })));
({ api: 1, fields: { n: '' }, watch }) satisfies Plugin<Values, { ms: number }>;
// @ts-expect-error
({ api: 2, fields: { n: '' }, async *watch() {} }) satisfies Plugin;
// @ts-expect-error
({ api: 1, fields: { m: '' }, async *watch() {} }) satisfies Plugin<Values>;
// @ts-expect-error
({ api: 1, fields: { n: '' }, async *watch() { yield { n: new Date() }; } }) satisfies Plugin;
// @ts-expect-error
({ api: 1, fields: { n: '' }, watch: () => interval(1).pipe(map((n) => ({ n: [n] }))) }) satisfies Plugin<Values>;
`;

/** The installed package's types, and one of its examples. */
async function checkPlugins(box) {
  const modules = box.path('prefix/lib/node_modules');
  fs.symlinkSync(`${ROOT}/node_modules/rxjs`, `${modules}/rxjs`);
  const source = box.write('prefix/lib/typed.mts', TYPED_PLUGINS);
  const flags = ['--strict', '--noEmit', '--skipDefaultLibCheck', '--module', 'nodenext'];
  const checked = await box.run(`${ROOT}/node_modules/.bin/tsc`, [...flags, source]);
  expect(checked).toMatchObject({ status: 0, stdout: '' });

  expect(fs.readdirSync(`${modules}/tmux-statusd/examples`)).toEqual(
    fs.readdirSync(`${ROOT}/examples`),
  );
  box.write('home/.pomodoro/start', '');
  box.config('[plugin.p]\nmodule = "tmux-statusd/examples/pomodoro.mjs"');
  const phase = () => box.run('statusd', ['-S', box.socket, 'get', 'p.phase']);
  await soon(async () => (await phase()).stdout).toBe('work\n');
}

test(
  'the packed tarball installs in under 8 MB and runs the main job',
  SLOW,
  async ({ box, forge, onTestFinished }) => {
    await freshMachine(box, onTestFinished);
    const tarball = (
      await npm(box, ['pack', '--ignore-scripts', '--pack-destination', box.root], ROOT)
    )
      .trim()
      .split('\n')
      .at(-1);
    await npm(box, ['install', '-g', box.path(tarball)]);
    expect(await megabytes(box, box.path('prefix'))).toBeLessThan(8);
    expect((await runMainJob(box, forge)).stdout).toBe('terminal\n');
    // macOS starts each terminal through this program.
    const helper = 'tmux-statusd/dist/node-pty/prebuilds/darwin-arm64/spawn-helper';
    expect(fs.statSync(box.path('prefix/lib/node_modules', helper)).mode & 0o111).toBe(0o111);
    expect(box.read('prefix/share/man/man1/statusd.1')).toContain('.TH STATUSD 1');
    await checkPlugins(box);
  },
);

test(
  'a git URL installs and runs the main job, with no compiler',
  SLOW,
  async ({ box, forge, onTestFinished }) => {
    await freshMachine(box, onTestFinished);
    await npm(box, ['install', '-g', '--install-links', `git+file://${freshClone(box, 'clone')}`]);
    expect(await megabytes(box, box.path('prefix'))).toBeLessThan(8);
    expect((await runMainJob(box, forge)).stdout).toBe('terminal\n');
  },
);

test(
  'npm start does all set-up on a fresh clone, and says how to get tmux where it is missing',
  SLOW,
  async ({ box, onTestFinished }) => {
    const { asked } = await freshMachine(box, onTestFinished);
    const clone = freshClone(box, 'clone');
    expect(await npm(box, ['start'], clone)).toMatch(/CPU +\d+%/);
    expect(box.git(clone, 'status', '--short', '--ignored')).toBe('!! dist/');
    expect(asked).toContain('rxjs');
    expect(asked.join(' ')).not.toMatch(/eslint|vitest|typescript|prettier|octokit/);
    fs.rmSync(box.path('bin/tmux'));
    fs.symlinkSync(which('sh'), box.path('bin/sh'));
    for (const script of ['start', 'test']) {
      const outcome = await box.run('npm', [script], {
        cwd: clone,
        env: { PATH: box.path('bin') },
      });
      expect(outcome).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('apt install tmux'),
      });
    }
  },
);

test(
  'as a TPM plugin it builds in the background, says so, and starts',
  SLOW,
  async ({ box, onTestFinished, skip }) => {
    needs(skip, TPM);
    await freshMachine(box, onTestFinished);
    const source = freshClone(box, 'source/statusd');
    box.write(
      'home/.tmux.conf',
      `set -g status-right '<#{@cpu_cores}>'\nset -g @plugin '${source}'\nrun '${TPM}/tpm'\n`,
    );
    box.socket = box.path(`tmux-${process.getuid()}/default`);
    fs.mkdirSync(box.path(`tmux-${process.getuid()}`), 0o700);
    const client = await box.attach(['new']);
    await soon(() => box.tmux('list-keys')).toContain('install_plugins');
    client.type('\x02I');
    await soon(() => client.raw).toContain('statusd: installing and building');
    await expect.poll(() => box.option('@cpu_cores'), SLOW).toMatch(/^\d+$/);
    const plugin = box.path('home/.tmux/plugins/statusd');
    expect(fs.existsSync(`${plugin}/node_modules`)).toBe(false);

    const link = (...args) => box.run(`${plugin}/statusd.tmux`, ['link', ...args]);
    box.write('taken/statusd', 'mine');
    expect((await link(box.path('taken'))).stderr).toContain('already exists');
    expect(box.read('taken/statusd')).toBe('mine');
    expect((await link()).stdout).toContain('is not on your PATH');
    box.env.PATH = `${box.path('home/.local/bin')}:${box.env.PATH}`;
    expect((await link()).stdout).toMatch(/^Linked \S+\n$/);
    box.config('[script.t]\ncommand = "test -t 1 && echo terminal"\ntty = true');
    await soon(async () => (await box.run('statusd', ['get', 't.value'])).stdout).toBe(
      'terminal\n',
    );

    box.tmux('kill-server');
    await soon(() => box.processes()).toEqual([]);
    box.write(
      'home/.tmux.conf',
      `set -g @statusd-preset developer\n${box.read('home/.tmux.conf')}`,
    );
    const second = await box.attach(['new']);
    await shows(second, /CPU +\d+%.* MEM/);
    expect(second.raw).not.toContain('installing');
  },
);
