// Installs and builds whatever is missing or out of date. With --tmux, also requires tmux.
// With --prune, removes the build tools afterwards if it had to install them.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

// npm lies beside Node, which need not be on the PATH of a tmux server.
const env = { ...process.env, PATH: `${process.env.PATH}${delimiter}${dirname(process.execPath)}` };

function run(file, ...args) {
  // On stderr, since `npm pack` has its result read from stdout.
  const { status, error } = spawnSync(file, args, { cwd: root, env, stdio: ['ignore', 2, 2] });
  if (error) console.error(`statusd: cannot run ${file}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

if (
  process.argv.includes('--tmux') &&
  spawnSync(process.env.STATUSD_TEST_TMUX || 'tmux', ['-V']).error
) {
  console.error(
    'statusd: tmux is missing; install it with `sudo apt install tmux` or `brew install tmux`',
  );
  process.exit(1);
}

// npm runs `prepare` for a global install from git without having installed the build tools.
const inInstall = process.env.npm_lifecycle_event === 'prepare';
const outdated =
  !inInstall && modified('package-lock.json') > modified('node_modules/.package-lock.json') + 5000;
const hadTools = existsSync(join(root, 'node_modules/esbuild'));
if (outdated || !hadTools) {
  run(
    'npm',
    'install',
    '--global=false',
    '--include=dev',
    '--ignore-scripts',
    '--no-save',
    '--no-audit',
    '--no-fund',
  );
}

const sources = ['src', 'streams', 'scripts'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
);
const built = modified('dist/statusd.js');
if ([...sources, 'package-lock.json'].some((path) => modified(path) >= built)) {
  run(process.execPath, 'scripts/build.mjs');
}

if (process.argv.includes('--prune') && !hadTools) {
  rmSync(join(root, 'node_modules'), { recursive: true, force: true });
}
