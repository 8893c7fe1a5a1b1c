// A pomodoro timer. Options: `work` and `rest`, in minutes.
// `touch ~/.pomodoro/start` starts it, and removing that file stops it. The file's time is the
// timer's only state, so it carries on while the plugin is not running.
import { once } from 'node:events';
import fs from 'node:fs';
import { homedir } from 'node:os';

function timer(started, { work = 25, rest = 5 }) {
  const elapsed = Math.max(0, Date.now() - started) / 1000;
  const [phase, end] = elapsed < work * 60 ? ['work', work] : ['rest', work + rest];
  const seconds = Math.ceil(end * 60 - elapsed);
  if (seconds <= 0) return { phase: 'done' };
  const left = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
  return { phase, left, seconds };
}

export default {
  api: 1,
  fields: {
    phase: 'work, rest or done.',
    left: 'The time left in this phase, such as 24:59.',
    seconds: 'The same in seconds.',
  },
  segment: { label: 'POMO', icon: '\uf252', format: '{phase}{? {left}}' },
  async *watch({ options, signal }) {
    const folder = `${homedir()}/.pomodoro`;
    fs.mkdirSync(folder, { recursive: true });
    const watcher = fs.watch(folder, { signal });
    while (!signal.aborted) {
      const file = fs.statSync(`${folder}/start`, { throwIfNoEntry: false });
      const values = file ? timer(file.mtimeMs, options) : {};
      yield values;
      // Waits for the file to change, or while the timer runs, for the next second.
      const until = values.left ? AbortSignal.timeout(1000 - (Date.now() % 1000)) : signal;
      await once(watcher, 'change', { signal: until }).catch(() => {});
    }
  },
};
