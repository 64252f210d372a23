import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  oxc: { jsx: { runtime: 'automatic' } },
  test: {
    include: [mode === 'kills' ? 'test/bench/kills.ts' : 'test/**/*.test.{ts,tsx}'],
    exclude: ['**/fixtures/**'],
    // Tests start real programs, on machines that may be busy. Speed is the benchmark's business.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    isolate: false,
  },
}));
