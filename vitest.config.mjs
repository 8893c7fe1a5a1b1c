import { defineConfig } from 'vitest/config';

const setupFiles = ['test/support/setup.mjs'];
// The tests then see a Mac too, and skip what they would skip there.
if (process.env.STATUSD_TEST_MAC) setupFiles.push('e2e/support/mac/setup.mjs');

const project = (name, groupOrder, test) => ({
  test: {
    name,
    sequence: { groupOrder },
    testTimeout: 60_000,
    hookTimeout: 30_000,
    setupFiles,
    ...test,
  },
});

/** It runs thousands of git commands, which is too slow for `npm run test:fast`. */
const GIT_DIFFERENTIAL = 'test/streams/git/differential.test.mjs';
/** It replaces modules, so it cannot share them with other files. */
const WITH_MOCKS = 'test/src/tmux/link/link.test.mjs';

export default defineConfig({
  test: {
    reporters: ['default', './test/support/skips.mjs'],
    projects: [
      project('unit', 0, {
        include: ['test/**/*.test.mjs'],
        exclude: [GIT_DIFFERENTIAL, WITH_MOCKS],
        // Loading the source anew for each file would take longer than most of them run.
        isolate: false,
        maxWorkers: 3,
      }),
      project('unit-mocked', 0, { include: [WITH_MOCKS], maxWorkers: 3 }),
      // These mostly wait, so there can be more workers than cores.
      project('e2e', 1, {
        include: ['e2e/*.test.mjs', GIT_DIFFERENTIAL],
        maxWorkers: 4,
      }),
      // These read the machine's real load, or make a lot of it.
      project('alone', 2, {
        include: ['e2e/alone/*.test.mjs'],
        maxWorkers: 1,
      }),
    ],
  },
});
