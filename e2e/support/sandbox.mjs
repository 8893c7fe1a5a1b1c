import { execFileSync, spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Screen } from './client.mjs';
import { imitateMac } from './macos.mjs';
import { processesWith } from './processes.mjs';
import { until } from './until.mjs';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(ROOT, 'dist/statusd.js');

export function which(program) {
  const paths = program.includes('/')
    ? [program]
    : process.env.PATH.split(delimiter).map((dir) => join(dir, program));
  return paths.find((path) => fs.existsSync(path));
}

export const TMUX = which(process.env.STATUSD_TEST_TMUX || 'tmux');

export const TMUX_VERSION = execFileSync(TMUX, ['-V'], { encoding: 'utf8' }).trim().split(' ')[1];
const [major, minor] = TMUX_VERSION.match(/\d+/g).map(Number);
/** Such as 304 for tmux 3.4. */
export const TMUX_NUMBER = major * 100 + minor;

/** macOS's own is so long that a socket's path would not fit below it. */
const TEMPORARY = process.platform === 'linux' ? tmpdir() : '/tmp';
/** A package manager may have put these outside the sandbox's PATH. */
const OPTIONAL = ['zsh', 'fish', 'hub', 'socat', 'openssl', 'starship', 'direnv'].map((name) => [
  name,
  which(name),
]);

/** The config that chooses each link. */
export const LINKS = {
  default: '',
  plain: 'link = "plain"\n',
  control: 'link = "control"\n',
  guest: 'seat = "guest"\n',
  own: 'seat = "own"\n',
};

/** A private home, tmux socket and daemon folder. Every process started in it can be found again. */
export class Sandbox {
  constructor() {
    this.root = fs.realpathSync(fs.mkdtempSync(join(TEMPORARY, 'statusd-')));
    this.socket = this.path('tmux.sock');
    this.env = {
      PATH: [this.path('bin'), '/usr/bin', '/bin', '/usr/sbin'].join(delimiter),
      HOME: this.mkdir('home'),
      LANG: 'C.UTF-8',
      SHELL: '/bin/sh',
      TMUX_TMPDIR: this.root,
      STATUSD_RUNTIME_DIR: this.path('run'),
      // Spares each test the search for Node.
      STATUSD_NODE: this.path('bin/node'),
      GIT_CONFIG_NOSYSTEM: '1',
      SANDBOX: this.root,
    };
    this.mkdir('bin');
    for (const [name, target] of [
      ['statusd', CLI],
      ['tmux', TMUX],
      ['git', which('git')],
      ['node', process.execPath],
      ...OPTIONAL.filter(([, path]) => path),
    ]) {
      fs.symlinkSync(target, this.path('bin', name));
    }
    // The real ones would read the real user's keyring and SSH config.
    for (const name of ['gh', 'ssh']) this.script(`bin/${name}`, 'exit 1');
    this.write(
      'home/.gitconfig',
      '[user]\nname = test\nemail = test@localhost\n[init]\ndefaultBranch = main\n[protocol "file"]\nallow = always\n',
    );
    if (process.env.STATUSD_TEST_MAC) imitateMac(this);
  }

  path(...names) {
    return names[0]?.startsWith('/') ? join(...names) : join(this.root, ...names);
  }

  mkdir(name) {
    fs.mkdirSync(this.path(name), { recursive: true });
    return this.path(name);
  }

  /** By rename, so that no reader sees half of it. */
  write(name, content, mode = 0o644) {
    const path = this.path(name);
    const draft = this.path('.draft');
    this.mkdir(dirname(path));
    fs.writeFileSync(draft, content);
    fs.chmodSync(draft, mode);
    fs.renameSync(draft, path);
    return path;
  }

  read(name) {
    return fs.existsSync(this.path(name)) ? fs.readFileSync(this.path(name), 'utf8') : undefined;
  }

  lines(name) {
    return this.read(name)?.split('\n').slice(0, -1) ?? [];
  }

  script(name, body) {
    return this.write(name, `#!/bin/sh\n${body}\n`, 0o755);
  }

  config(toml) {
    return this.write('home/.config/statusd/config.toml', toml);
  }

  /** As `config`, with a link whose warning about old tmux must not cover the status line. */
  useLink(name, toml = '') {
    this.startsSilently = name !== 'default';
    return this.config(LINKS[name] + toml);
  }

  /** Kernel files, by their paths below the root. */
  sysroot(files) {
    this.env.STATUSD_SYSROOT = this.mkdir('sysroot');
    for (const [name, content] of Object.entries(files)) {
      this.write(`sysroot/${name}`, `${content}\n`);
    }
  }

  git(directory, ...args) {
    return execFileSync(which('git'), args, {
      cwd: this.path(directory),
      env: this.env,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trimEnd();
  }

  commit(directory, files = {}) {
    for (const [name, content] of Object.entries(files)) {
      this.write(this.path(directory, name), content);
    }
    this.git(directory, 'add', '-A');
    this.commits = (this.commits ?? 0) + 1;
    this.git(directory, 'commit', '--allow-empty', '-m', `change ${this.commits}`);
    return this.git(directory, 'rev-parse', 'HEAD');
  }

  repo(name, { branch = 'main', remote } = {}) {
    const path = this.mkdir(name);
    this.git(path, 'init', '-b', branch);
    if (remote) this.git(path, 'remote', 'add', 'origin', remote);
    this.commit(path, { 'file.txt': `${name}\n` });
    return path;
  }

  tmux(...args) {
    const options = {
      env: this.env,
      cwd: this.root,
      encoding: 'utf8',
      stdio: 'pipe',
      timeout: 20_000,
    };
    return execFileSync(TMUX, ['-u', '-S', this.socket, ...args], options).replace(/\n$/, '');
  }

  serverRuns() {
    return (
      spawnSync(TMUX, ['-N', '-S', this.socket, 'display', '-p', '1'], { env: this.env }).status ===
      0
    );
  }

  /** Starts the server with a status line that holds `format` between brackets, and nothing else. */
  server(format, { conf = '', cwd = this.root, start = true } = {}) {
    const command = this.startsSilently
      ? 'TMUX_PANE=%0 statusd start >/dev/null 2>&1'
      : 'statusd start';
    const lines = [
      `set -g status-left ''`,
      `set -g window-status-format ''`,
      `set -g window-status-current-format ''`,
      `set -g status-right-length 200`,
      `set -g status-style bg=black,fg=white`,
      `set -g default-command 'exec sh'`,
      `set -g status-right '[${format}]'`,
      conf,
      start ? `run-shell -b '${command}'` : '',
    ];
    this.tmux(
      '-f',
      this.write('tmux.conf', `${lines.join('\n')}\n`),
      'new-session',
      '-d',
      '-s',
      'main',
      '-c',
      cwd,
    );
  }

  terminal(file, args, options = {}) {
    return new Screen(file, args, {
      cwd: this.root,
      ...options,
      env: { ...this.env, ...options.env },
    });
  }

  /** A person at a terminal. `args` is the tmux command that they type. */
  async attach(args = ['attach', '-t', 'main'], options = {}) {
    const client = this.terminal(TMUX, ['-u', '-S', this.socket, ...args], options);
    const row = await until(() =>
      this.tmux('-N', 'list-clients', '-F', '#{client_pid} #{client_name}')
        .split('\n')
        .find((line) => line.startsWith(`${client.child.pid} `)),
    );
    client.name = row.split(' ')[1];
    client.detach = async () => {
      this.tmux('detach-client', '-t', client.name);
      await client.exited;
    };
    return client;
  }

  option(name, pane) {
    return pane
      ? this.tmux('display', '-p', '-t', pane, `#{${name}}`)
      : this.tmux('show', '-gqv', name);
  }

  /** `status-right` as tmux draws it, without the jobs that statusd has adopted. */
  drawnRight() {
    const copy =
      '#{?#{==:#{status-right},#{@statusd_seen_status-right}},#{@statusd_copy_status-right},#{status-right}}';
    return this.tmux('display', '-p', copy);
  }

  /** Starts a program. The result is a promise of its outcome, and shows its output meanwhile. */
  run(file, args, { env, cwd = this.root, input = '', ...options } = {}) {
    const child = spawn(file, args, { env: { ...this.env, ...env }, cwd, ...options });
    const chunks = [];
    let stderr = '';
    child.stdout.on('data', (chunk) => chunks.push(chunk));
    child.stderr.on('data', (chunk) => (stderr += chunk));
    child.stdin.on('error', () => {}).end(input);
    const output = () => Buffer.concat(chunks).toString();
    const outcome = new Promise((done, fail) => {
      child
        .on('error', fail)
        .on('close', (status) =>
          done({ status, stdout: output(), stderr, bytes: Buffer.concat(chunks) }),
        );
    });
    return Object.assign(outcome, { child, output });
  }

  statusd(args, options) {
    return this.run(CLI, ['-S', this.socket, ...args], options);
  }

  async get(key, path = this.root) {
    return (await this.statusd(['get', key, path])).stdout.replace(/\n$/, '');
  }

  /** The living processes that were started in this sandbox. */
  processes() {
    return processesWith(`SANDBOX=${this.root}`);
  }

  pids(pattern) {
    return this.processes()
      .filter(({ args }) => pattern.test(args))
      .map(({ pid }) => pid);
  }

  daemons() {
    return this.pids(/statusd-daemon\.js run \{/);
  }

  /** One pid for each link: the shell of one with no session, or a seated client. */
  links() {
    return this.pids(/ statusd-link | -N -u -S \S+ -C (?!if-she)/);
  }

  /** The tmux clients of all links. */
  linkClients() {
    return this.pids(/^\S+ -N -u -S \S+ (-C |if-she -F #\{==:#\{pid\})/);
  }

  serverPid() {
    return Number(this.tmux('display', '-p', '#{pid}'));
  }

  async destroy() {
    await until(() => {
      const left = this.processes();
      for (const { pid } of left) {
        try {
          process.kill(pid, 'SIGKILL');
        } catch {
          // It ended by itself.
        }
      }
      return left.length === 0;
    });
    fs.rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}
