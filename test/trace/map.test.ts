import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileAndSimulate } from '../../compiler/sim/index.js';
import { mapVariables } from '../../compiler/sim/map.js';
import { range } from '../../compiler/support/collections.js';
import { score } from '../../compiler/trace/map/heuristics.js';
import { Profile } from '../../compiler/trace/map/series.js';
import { bankProgram, registerOf, writeBankWaves } from '../../scripts/traces/long-runs.js';
import { mapProcessor } from '../../scripts/traces/processor.js';
import { guessScrambled } from '../../scripts/traces/scrambled.js';
import { optionsFor } from '../report/programs.js';
import { CLUSTER, SEEDED, TALLY } from './programs.js';
import { scratch, waves } from './support.js';

test.each([
  [
    [1, 2, 3, 1],
    [1, 2, 3, 1],
    [1, 1, 1, 1],
  ],
  [
    [1, 2],
    [3, 4],
    [0, 0, 0, 0],
  ],
  [
    [1, 2, 3, 4],
    [4, 3, 2, 1],
    [1, 1, 1, 1 / 4],
  ],
  [
    [1, 2],
    [1, 2, 1, 2, 1, 2],
    [1, 1, 1 / 2, 1 / 2],
  ],
  [
    [1, 2],
    [1, 7, 2, 8, 9, 6],
    [1 / 2, 1, 1 / 2, 1 / 2],
  ],
])('the four heuristics score %j beside %j', (variable, signal, expected) => {
  const [a, b] = [variable, signal].map((values) => new Profile(Int32Array.from(values), 32));
  const { symmetricDifference, intersection, count, sequence } = score(a, b);
  expect([symmetricDifference, intersection, count, sequence]).toEqual(expected);
});

const WALK = `int f(void) {
  int zero = 0, level = 5;
  unsigned char toggle = 0;
  unsigned address = 0x400;
  unsigned long long wide = 1;
  for (int i = 0; i < 40; i++) {
    level = (level * 7 + 3) % 101 - 50;
    address += 4 * (i % 3 + 1);
    wide = wide * 0x10003 + 1;
    toggle ^= 1;
  }
  return zero + level + toggle + address + wide;
}`;

/** The waves of hand-made hardware for `WALK`: other widths, uneven timing, and X and Z between the values. */
function walkWaves() {
  const bits = (value: number | bigint, width: number) => BigInt.asUintN(width, BigInt(value)).toString(2);
  let [level, address, wide] = [5, 0x400, 1n];
  const moments = range(41).flatMap((i) => {
    const now = `a=${bits(level, 9)} b=${bits(address / 4, 10)} c=${bits(wide, 64)}${'0'.repeat(32)} d=${bits(i, 6)} e=${i % 2}`;
    level = ((level * 7 + 3) % 101) - 50;
    [address, wide] = [address + 4 * ((i % 3) + 1), BigInt.asUintN(64, wide * 0x10003n + 1n)];
    return [now, ...range(i % 4).map((wait) => `a=${wait % 2 ? 'z' : '1x0'} noise=${bits(i * wait * 37, 9)}`)];
  });
  return waves({ noise: 9, idle: 8, a: 9, b: 10, c: 96, d: 6, e: 1 }, ['idle=0 a=x b=x c=x d=x e=x', ...moments]);
}

test('variables are found at other widths and times, among X and Z', async () => {
  const vcd = scratch({ 'walk.vcd': walkWaves() })('walk.vcd');
  const { variables } = (await mapVariables(['f.c'], { ...optionsFor(WALK), vcd })).report;
  const best = Object.fromEntries(variables.map(({ name, candidates }) => [name, candidates[0]]));
  expect(best).toMatchObject({
    level: { signal: 'tb.a', variableBits: [8, 0] },
    address: { signal: 'tb.b', variableBits: [11, 2] },
    wide: { signal: 'tb.c', signalBits: [63, 32], variableBits: [31, 0] },
    i: { signal: 'tb.d' },
    toggle: { signal: 'tb.e' },
  });
  for (const name of ['level', 'address', 'wide', 'i', 'toggle']) expect(best[name].fit, name).toBeGreaterThan(0.85);
  // Any idle signal is always 0, so that is no finding.
  expect(best.zero.fit).toBeLessThan(0.5);
  const alone = (await mapVariables(['f.c'], { ...optionsFor(WALK), vcd, only: ['level'] })).report;
  expect(alone.variables).toEqual(variables.filter(({ name }) => name === 'level'));
});

test('each of many variables is told from its delayed copy and from the wires around it', async () => {
  const [file, bank] = [scratch(), { variables: 60, busy: 5, cycles: 3000 }];
  writeFileSync(file('bank.c'), bankProgram(bank));
  writeBankWaves(file('bank.vcd'), bank);
  const { variables } = (await mapVariables([file('bank.c')], { vcd: file('bank.vcd'), only: ['v*'] })).report;
  expect(variables.map(({ candidates }) => candidates[0].signal)).toEqual(range(60).map(registerOf));
});

test("our own registers are found with their names scrambled, in two of the benchmark's kernels", async () => {
  const vcd = scratch()('waves.vcd');
  const guesses = [];
  for (const kernel of ['crc32', 'editdist']) {
    await compileAndSimulate([`examples/kernels/${kernel}.c`], { validate: false, simulator: 'icarus', vcd });
    guesses.push(...(await guessScrambled(`examples/kernels/${kernel}.c`, vcd)));
  }
  const missed = guesses.filter(({ outcome }) => outcome !== 'own');
  expect(guesses.length).toBeGreaterThan(8);
  expect(missed.length, JSON.stringify(missed)).toBeLessThanOrEqual(0.2 * guesses.length);
});

test("an instruction-set simulator finds our processor's program counter and registers", async () => {
  const { variables } = await mapProcessor(scratch()());
  const firsts = Object.fromEntries(variables.map(({ name, candidates }) => [name, candidates[0]?.signal]));
  expect(firsts).toMatchObject({
    'cpu.pc': 'bench.cpu.pc',
    ...Object.fromEntries(range(31).map((at) => [`cpu.x[${at + 1}]`, `bench.cpu.register_file.registers[${at + 1}]`])),
  });
});

test.each([
  ['a plain design', TALLY, SEEDED, /^\+\{hash\} tb\.dut\.f_function\.hash_\d+\[31:0\]$/m],
  ['a cluster', CLUSTER, { interface: 'wishbone', args: { a: '4' } }, /^\+\{\S*total\} tb\.dut\.add\S+\[31:0\]$/m],
] as const)('the exact map of %s names signals that its waves have', async (_, source, given, row) => {
  const options = optionsFor(source, { ...given, vcd: scratch()('f.vcd') });
  await compileAndSimulate(['f.c'], options);
  const { report, saveFile } = await mapVariables(['f.c'], { ...options, exact: true });
  expect(saveFile).toMatch(row);
  expect(saveFile).toMatch(/^-States of f\n@28\n\+\{f\.c:\d+ /m);
  expect((await mapVariables(['f.c'], { ...options, exact: true, vcd: undefined })).report).toEqual(report);
});

test('the exact map refuses the waves of another design', () => {
  const vcd = scratch({ 'walk.vcd': walkWaves() })('walk.vcd');
  return expect(mapVariables(['f.c'], { ...optionsFor(TALLY), vcd, exact: true })).rejects.toThrow(
    'does not have the signals of this design',
  );
});
