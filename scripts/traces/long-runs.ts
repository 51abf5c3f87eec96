/** Makes traces and waves of any length, whose right answer is known. */
import { appendFileSync, writeFileSync } from 'node:fs';
import { range } from '../../compiler/support/collections.js';
import { Random } from '../../compiler/support/random.js';
import type { Variable } from '../../compiler/trace/format.js';
import { TraceWriter } from '../../compiler/trace/writer.js';

const ARRAYS = 8;
const WORDS = 4096;

interface Variation {
  readonly keeps?: Variable['keeps'];
  /** Every so many accesses, two in a row change places. */
  readonly swapEvery?: number;
  readonly lastIsWrong?: boolean;
}

/** Reads and writes of random words. Two accesses in a row are of one kind, to different words of one array. */
export function writeLongTrace(
  file: string,
  accesses: number,
  { keeps, swapEvery, lastIsWrong }: Variation = {},
): void {
  const random = new Random(1);
  const arrays = range(ARRAYS).map(() => new Uint32Array(WORDS));
  const writer = new TraceWriter(
    file,
    range(ARRAYS).map((array) => ({ name: `array${array}`, width: 32, shape: [WORDS], keeps })),
  );
  const places = range(ARRAYS).map((array) => writer.places.numberOf({ file: 'long.c', line: array + 1, column: 1 }));
  for (let made = 0; made < accesses; made += 2) {
    const isLast = made + 2 >= accesses;
    const [array, first, writes] = [random.below(ARRAYS), random.below(WORDS), random.chance(1 / 2) || isLast];
    const indices = [first, first ^ 1];
    if (writes) for (const index of indices) arrays[array][index] = random.word();
    if (isLast && lastIsWrong) arrays[array][indices[1]]++;
    if (swapEvery && made % swapEvery === 0) indices.reverse();
    for (const index of indices) writer.access(writes, array, index, arrays[array][index], places[array]);
  }
  writer.endCall();
  writer.close();
}

interface Bank {
  readonly variables: number;
  /** How many of them are assigned in each cycle. */
  readonly busy: number;
  readonly cycles: number;
}

/** A quarter of the variables are short counters, each with a period of its own; the others are random. */
const periodOf = (variable: number): number | undefined => (variable % 4 === 0 ? 5 + variable : undefined);
const STEP = 1664525;

export function bankProgram({ variables, busy, cycles }: Bank): string {
  const assignment = (variable: number): string => {
    const [name, period] = [`v${variable}`, periodOf(variable)];
    return `${name} = ${period ? `(${name} + 1) % ${period}` : `${name} * ${STEP} + ${2 * variable + 1}`};`;
  };
  const groups = range(variables / busy).map((group) => range(busy).map((at) => assignment(group * busy + at)));
  return `unsigned ${range(variables)
    .map((variable) => `v${variable}`)
    .join(', ')};
int main(void) {
  for (int cycle = 0; cycle < ${cycles}; cycle++) {
    switch (cycle % ${groups.length}) {
${groups.map((group, at) => `    case ${at}: ${group.join(' ')} break;`).join('\n')}
    }
  }
  return 0;
}
`;
}

/** The signals that change with each variable. The first is its register, and the others are there to mislead. */
const SIGNALS = [
  { type: 'reg', width: 32, of: (now: number): number => now },
  { type: 'reg', width: 32, of: (_: number, before: number): number => before },
  { type: 'wire', width: 32, of: (now: number): number => now + 1 },
  { type: 'wire', width: 32, of: (now: number, before: number): number => now ^ before },
  { type: 'wire', width: 4, of: (now: number): number => now & 15 },
  { type: 'reg', width: 1, of: (now: number): number => now & 1 },
];

export const SIGNALS_PER_VARIABLE = SIGNALS.length;

export function registerOf(variable: number): string {
  return `bank.s${variable * SIGNALS.length}`;
}

/** The waves of hardware that does what `bankProgram` does. */
export function writeBankWaves(file: string, { variables, busy, cycles }: Bank): void {
  const signals = range(variables * SIGNALS.length);
  const codes = signals.map((signal) => String.fromCharCode(33 + (signal % 94), 33 + Math.floor(signal / 94)));
  const declarations = signals.map((signal) => {
    const { type, width } = SIGNALS[signal % SIGNALS.length];
    return `$var ${type} ${width} ${codes[signal]} s${signal} $end\n`;
  });
  const changes = (variable: number, now: number, before: number): string =>
    SIGNALS.map(({ width, of }, at) => {
      const [bits, code] = [(of(now, before) >>> 0).toString(2), codes[variable * SIGNALS.length + at]];
      return width === 1 ? `${bits}${code}\n` : `b${bits} ${code}\n`;
    }).join('');
  writeFileSync(file, `$scope module bank $end\n${declarations.join('')}$upscope $end\n$enddefinitions $end\n#0\n`);

  const values = new Uint32Array(variables);
  let text = range(variables)
    .map((variable) => changes(variable, 0, 0))
    .join('');
  for (let cycle = 0; cycle < cycles; cycle++) {
    text += `#${10 * (cycle + 1)}\n`;
    for (const at of range(busy)) {
      const variable = (cycle * busy + at) % variables;
      const [before, period] = [values[variable], periodOf(variable)];
      values[variable] = period ? (before + 1) % period : Math.imul(before, STEP) + 2 * variable + 1;
      text += changes(variable, values[variable], before);
    }
    if (text.length < 2 ** 16 && cycle < cycles - 1) continue;
    appendFileSync(file, text);
    text = '';
  }
}
