import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isatty } from 'node:tty';
import { stringify } from 'smol-toml';
import { CLI_ENTRY } from '../../protocol/build';
import { findOnPath, INSTALL_TMUX } from '../../tmux/link/server';
import type { CommandSpec } from '../command';
import { SAMPLE_BRANCH, startSampleForge } from '../demo/sample-forge';
import { EXIT, print } from '../output/print';
import { shellQuote } from '../../../streams/text/shell-quote';
import { configWithTheme, LINE_OPTIONS, settingLines, type LineFlags } from '../line-flags';

const GREETING = [
  'This is a private tmux with a scratch repository, and made-up checks and pull request.',
  'Watch the status line while you try:',
  '',
  '  git switch -c feature',
  '  touch notes.txt',
  '  statusd mark next',
  '  tmux set -g @statusd-theme nord',
  '  tmux set -g @statusd-separator round',
  '',
  'From tmux 3.4, you can click PANES, CI and PR.',
  'Leave with exit.',
];
const BUILD = 'statusd mark working make; sleep 3; statusd mark done make; sh; tmux kill-server';
const SAMPLES = 3;
const SAMPLE_MS = 2000;
const TRY_MS = 250;
const MOST_TRIES = 40;

/** A home of its own, so that the demo reads and writes nothing of the user's. */
function createSandbox(forge: { remote: string; config: string }) {
  const home = mkdtempSync(join(tmpdir(), 'statusd-demo-'));
  const [project, bin] = ['project', 'bin'].map((name) => join(home, name)) as [string, string];
  for (const folder of [project, bin]) mkdirSync(folder);
  writeFileSync(
    join(bin, 'statusd'),
    `#!/bin/sh\nexec ${shellQuote(process.execPath)} ${shellQuote(CLI_ENTRY)} "$@"\n`,
    { mode: 0o755 },
  );
  const { PATH = '', TERM, LANG = 'C.UTF-8', COLORTERM } = process.env;
  const env = {
    PATH: `${bin}:${PATH}`,
    TERM,
    LANG,
    COLORTERM,
    HOME: home,
    SHELL: '/bin/sh',
    PS1: '$ ',
    // The pull request is made up, and so is its page.
    BROWSER: `sh -c 'tmux display-message -d 3000 "A browser would now open $0"'`,
    STATUSD_RUNTIME_DIR: join(home, 'run'),
    STATUSD_CONFIG: join(home, 'statusd.toml'),
  };
  const run = (file: string, ...args: string[]) =>
    spawnSync(file, args, { env, cwd: project, encoding: 'utf8' });

  writeFileSync(join(project, 'README.md'), 'A scratch repository.\n');
  writeFileSync(
    join(home, '.gitconfig'),
    '[user]\nname = demo\nemail = demo@localhost\n[init]\ndefaultBranch = main\n',
  );
  writeFileSync(env.STATUSD_CONFIG, forge.config);
  const steps = [
    'init',
    'add .',
    'commit -m Start',
    `checkout -b ${SAMPLE_BRANCH}`,
    `remote add origin ${forge.remote}`,
  ];
  for (const step of steps) run('git', ...step.split(' '));
  return { home, env, run };
}

type Sandbox = ReturnType<typeof createSandbox>;

/** With no terminal, a second tmux acts as the terminal, and its last line is printed. */
async function printStatusLines({ home, run }: Sandbox, socket: string): Promise<void> {
  const screen = (...args: string[]) => run('tmux', '-u', '-S', join(home, 'screen'), ...args);
  screen(
    '-f',
    '/dev/null',
    'new-session',
    '-d',
    '-x',
    '120',
    '-y',
    '10',
    'env',
    'TMUX=',
    'tmux',
    '-u',
    '-S',
    socket,
    'attach',
  );
  const statusLine = () => screen('capture-pane', '-p').stdout.trimEnd().split('\n').at(-1) ?? '';
  // The CPU value takes two samples, so it comes last.
  for (let i = 0; i < MOST_TRIES && !statusLine().includes('%'); i++) await sleep(TRY_MS);
  for (let i = 0; i < SAMPLES; i++) {
    await sleep(i === 0 ? TRY_MS : SAMPLE_MS);
    print(statusLine());
  }
}

export const demo: CommandSpec<LineFlags> = {
  name: 'demo',
  summary: 'Open a private tmux with live values. Nothing of yours is touched.',
  details: 'With no terminal it prints the status line a few times.',
  options: LINE_OPTIONS,
  example: 'statusd demo --theme catppuccin --separator round',
  async run(_, { preset = 'developer', theme, separator, ...flags }) {
    const { settings } = await configWithTheme(theme);
    const { themes, icons } = { ...settings, icons: flags.icons ?? settings.icons };
    if (!findOnPath('tmux', process.env)) {
      throw new Error(`tmux is not installed, or not on PATH; ${INSTALL_TMUX}`);
    }
    const forge = await startSampleForge();
    const sandbox = createSandbox({
      ...forge,
      config: `${stringify({ icons, themes })}\n${forge.config}`,
    });
    const { home, env, run } = sandbox;
    const head = run('git', 'rev-parse', 'HEAD');
    if (head.status === 0) forge.setHead(head.stdout.trim());
    const socket = join(home, 'tmux');
    process.once('exit', () => {
      run('statusd', '-S', socket, 'stop');
      for (const server of [socket, join(home, 'screen')]) run('tmux', '-S', server, 'kill-server');
      rmSync(home, { recursive: true, force: true, maxRetries: 3 });
    });
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => process.exit(EXIT.none));
    }

    const hasRgb = /^(truecolor|24bit)$/.test(env.COLORTERM ?? '');
    writeFileSync(
      join(home, 'tmux.conf'),
      `set -g mouse on\n${hasRgb ? 'set -as terminal-features ,*:RGB\n' : ''}${settingLines({ preset, theme, separator })}`,
    );
    const shell = `printf '%s\\n' ${GREETING.map(shellQuote).join(' ')}; sh; tmux kill-server`;
    const steps = [
      run(
        'tmux',
        '-u',
        '-S',
        socket,
        '-f',
        join(home, 'tmux.conf'),
        'new-session',
        '-d',
        '-s',
        'demo',
        '-n',
        'sh',
        shell,
      ),
      run('statusd', '-S', socket, 'start'),
      run('tmux', '-S', socket, 'new-window', '-d', '-n', 'build', BUILD),
    ];
    const failed = steps.find(({ status }) => status !== 0);
    if (failed) throw new Error(failed.stderr.replace(/^statusd: /, '').trim());
    if (isatty(0) && isatty(1)) {
      await once(spawn('tmux', ['-u', '-S', socket, 'attach'], { env, stdio: 'inherit' }), 'exit');
    } else await printStatusLines(sandbox, socket);
    return EXIT.ok;
  },
};
