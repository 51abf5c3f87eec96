import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    maxWorkers: 2,
    testTimeout: 120_000,
    hookTimeout: 180_000,
    // Tests call the compiler's stages directly, on deeply nested input. A process has 8 MiB of stack to give.
    pool: 'forks',
    execArgv: ['--stack-size=7600'],
  },
});
