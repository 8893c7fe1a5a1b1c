import { run } from './forge.mjs';
import { until } from './until.mjs';

export const WINDOWS = [
  'editor',
  'server',
  'tests',
  'logs',
  'agent',
  'db',
  'docs',
  'deploy',
  'notes',
];

/** A server in which every part of the default line has a value, and the values never change. */
export async function sampleServer(box, forge, conf = '') {
  const battery = 'sys/class/power_supply/BAT0';
  box.sysroot({
    'proc/stat': 'cpu  0 0 0 0',
    'proc/meminfo': 'MemTotal: 100 kB\nMemAvailable: 59 kB',
    [`${battery}/type`]: 'Battery',
    [`${battery}/capacity`]: 86,
  });
  const branch = 'fix/login-redirect';
  const repo = box.repo('project', { branch, remote: 'https://forge.example/o/r' });
  const sha = box.commit(repo);
  const checks = { lint: 'success', unit: 'success', docs: 'success', e2e: 'in_progress' };
  forge.set(
    'o/r',
    sha,
    Object.entries(checks).map(([name, state]) => run(name, state)),
  );
  forge.project('o/r').rules = { checks: ['e2e'], approvals: 1 };
  forge.pull('o/r', 482, { branch, sha, reviews: [{ by: 1, state: 'APPROVED' }] });
  box.write('project/file.txt', 'edited');
  box.write('project/new.txt', '');
  box.config(`[cpu]\ninterval = "200ms"\n[time]\nformat = "14:32"\n${forge.section()}`);
  const lines = [
    'set -as terminal-features ,xterm*:RGB',
    "set -g default-command 'exec sh'",
    'set -g base-index 1',
    conf,
    "run-shell -b 'statusd start'",
  ];
  const file = box.write('tmux.conf', `${lines.join('\n')}\n`);
  box.tmux('-f', file, 'new-session', '-d', '-s', 'main', '-n', WINDOWS[0], '-c', repo);
  return {
    repo,
    /** Opens the other windows, up to this many. After nine, the names repeat. */
    open(count) {
      const open = Number(box.option('session_windows', 'main'));
      for (let i = open; i < count; i++) {
        box.tmux('new-window', '-d', '-n', WINDOWS[i % WINDOWS.length], '-c', repo);
      }
    },
    /** The load is a difference between two samples, so it needs a client that shows it. */
    async load(client) {
      await until(() => / 0%/.test(client.status()));
      box.sysroot({ 'proc/stat': 'cpu  12 0 0 88' });
      await until(() => /12%/.test(client.status()));
    },
  };
}

/** Sets `@statusd-` options, and has the daemon read them now. */
export async function choose(box, settings) {
  for (const [key, value] of Object.entries(settings)) {
    box.tmux(
      'set',
      ...(value === undefined ? ['-gu', `@statusd-${key}`] : ['-g', `@statusd-${key}`, value]),
    );
  }
  await box.statusd(['start']);
}
