import { expect, test } from 'vitest';
import { pluginJobs } from '../../../../src/features/line/user-parts';

test("plugins' jobs are kept, but not the user's own or another theme's", () => {
  const kept = '#(/p/plugins/tmux-continuum/scripts/continuum_save.sh)';
  const value = `#(date) ${kept} #(/p/plugins/tmux/scripts/git.sh) #(/p/plugins/tmux-cpu/cpu.sh)`;
  expect(pluginJobs([{ name: 'status-right', value, scope: ['-g'] }])).toBe(kept);
});
