import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['e2e/agents/*.test.mjs'],
    reporters: ['verbose'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
