import { describe, expect, test } from 'vitest';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';
import { imageOf, link, runImage, wordsOf } from './bench.js';
import { randomStream, STATE_WORDS } from './random-stream.js';

const SEEDS = Number(process.env.HWCC_CPU_SEEDS ?? 2);

describe.each(
  [
    { name: 'as it is in a system', serial: 0, noisy: false, instant: false },
    { name: 'with a serial multiplier', serial: 1, noisy: false, instant: false },
    { name: 'under wait states, halts and interrupts', serial: 0, noisy: true, instant: false },
    { name: 'when fetches need no wait', serial: 1, noisy: true, instant: true },
  ].map((setting, index) => ({ ...setting, index })),
)('the processor $name', ({ serial, noisy, instant, index }) => {
  const seeds = Array.from({ length: SEEDS }, (_, count) => 4 * count + index);

  test.each(seeds)('ends stream %i in the same state as qemu', (seed) =>
    withScratchFolder(async (folder) => {
      const elf = await link(randomStream(seed, 500), folder, 'main');
      const expected = wordsOf(Buffer.from(await runTool('qemu-riscv32', [elf], folder), 'latin1'));
      const { words } = await runImage(await imageOf(elf), {
        parameters: { SERIAL_MULTIPLIER: serial },
        plusArguments: [...(noisy ? [`+noise=${seed}`] : []), ...(instant ? ['+instant'] : [])],
      });
      expect(expected).toHaveLength(STATE_WORDS);
      expect(words).toEqual(expected);
    }),
  );
});
