/** The boards that a system can be built for, and the clocks that they can give it. */
import { InputError } from '../support/diagnostics.js';

export interface Board {
  readonly title: string;
  /** For nextpnr. */
  readonly device: readonly string[];
  readonly cells: number;
  readonly blockRams: number;
  readonly oscillatorHz: number;
  /** What a system has unless the user says otherwise: nanoseconds, and bytes. */
  readonly clockPeriod: number;
  readonly ram: number;
  readonly pins: Readonly<{ oscillator: string; rx: string; tx: string; gpio: readonly string[] }>;
}

export const BOARDS = {
  'hx8k-breakout': {
    title: 'Lattice iCE40-HX8K Breakout Board',
    device: ['--hx8k', '--package', 'ct256'],
    cells: 7680,
    blockRams: 32,
    oscillatorHz: 12_000_000,
    clockPeriod: 33.33,
    ram: 12 * 1024,
    pins: { oscillator: 'J3', rx: 'B10', tx: 'B12', gpio: ['B5', 'B4', 'A2', 'A1', 'C5', 'C4', 'B3', 'C3'] },
  },
} satisfies Record<string, Board>;

export type BoardName = keyof typeof BOARDS;

export interface Clock {
  readonly hertz: number;
  /** The oscillator is multiplied by `feedback` + 1, and divided by 2 to the `shift`. Absent where it serves as it is. */
  readonly pll?: { readonly feedback: number; readonly shift: number };
}

/** The ranges of the iCE40's PLL, in hertz. */
const OSCILLATION = { least: 533e6, most: 1066e6 };
const OUTPUT = { least: 16e6, most: 275e6 };

/** The fastest clock whose period is at least `period` nanoseconds. */
export function clockFor({ oscillatorHz }: Board, period: number): Clock {
  const clocks: Clock[] = [{ hertz: oscillatorHz }];
  for (let shift = 1; shift <= 6; shift++) {
    for (
      let factor = Math.ceil(OSCILLATION.least / oscillatorHz);
      factor * oscillatorHz <= OSCILLATION.most;
      factor++
    ) {
      const hertz = (factor * oscillatorHz) / 2 ** shift;
      if (hertz >= OUTPUT.least && hertz <= OUTPUT.most) clocks.push({ hertz, pll: { feedback: factor - 1, shift } });
    }
  }
  const fastest = clocks.toSorted((a, b) => b.hertz - a.hertz).find(({ hertz }) => hertz * period <= 1e9);
  if (fastest) return fastest;
  const longest = Math.floor(1e9 / oscillatorHz);
  throw new InputError(`the board has no clock as slow as ${period} ns`, undefined, `try --clock-period ${longest}`);
}
