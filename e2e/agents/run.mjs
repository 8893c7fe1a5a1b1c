// Installs the agents, then runs their tests with no network but loopback and an empty environment.
// Arguments go to Vitest. STATUSD_TEST_AGENTS names a folder to keep the agents in.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { ROOT, TMUX, which } from '../support/sandbox.mjs';

const VERSIONS = {
  '@openai/codex': '0.177.3',
  '@google/gemini-cli': '0.72.0',
  'opencode-ai': '1.19.5',
};
const folder = process.env.STATUSD_TEST_AGENTS || join(ROOT, 'node_modules/.cache/agents');
const ip = which('ip') ?? which('/usr/sbin/ip');

function run(file, ...args) {
  const { status } = spawnSync(file, args, { cwd: ROOT, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled([name, version]) {
  const path = join(folder, 'node_modules', name, 'package.json');
  return existsSync(path) && JSON.parse(readFileSync(path, 'utf8')).version === version;
}

if (!which('unshare') || !ip) {
  console.error('These tests need Linux, with `unshare` from util-linux and `ip` from iproute2.');
  process.exit(1);
}
if (!Object.entries(VERSIONS).every(isInstalled)) {
  mkdirSync(folder, { recursive: true });
  const packages = Object.entries(VERSIONS).map((entry) => entry.join('@'));
  run(
    'npm',
    'install',
    '--prefix',
    folder,
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
    ...packages,
  );
}
const env = {
  PATH: [dirname(process.execPath), '/usr/bin', '/bin'].join(delimiter),
  LANG: 'C.UTF-8',
  STATUSD_TEST_AGENTS: folder,
  STATUSD_TEST_TMUX: TMUX,
};
run(
  'unshare',
  ...(process.getuid() === 0 ? ['--net'] : ['--net', '--map-root-user']),
  ...['sh', '-c', '"$0" link set lo up && exec "$@"', ip],
  ...['env', '-i', ...Object.entries(env).map((entry) => entry.join('='))],
  ...['node_modules/.bin/vitest', 'run', '--config', 'e2e/agents/vitest.config.mjs'],
  ...process.argv.slice(2),
);
