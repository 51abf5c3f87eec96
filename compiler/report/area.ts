/**
 * Estimates area from the netlist, in the cells that `hwcc synth` counts. DSP blocks and block RAMs are counted, and
 * flip-flops nearly so. Lookup tables are a guess: synthesis packs gates and multiplexers into the logic around them,
 * so each kind has a weight for a bit, fitted to what Yosys makes of the example kernels.
 */
import { signedDigitCount } from '../analysis/costs.js';
import type { Module, Multiplexer } from '../bind/netlist.js';
import type { Compute } from '../ir/instruction.js';
import { OPERATORS } from '../ir/operators.js';
import { significantBitsAmong } from '../schedule/significant-bits.js';
import type { UnitKind } from '../schedule/unit-kind.js';
import { ceilLog2 } from '../support/bits.js';
import type { Target } from '../support/goals.js';
import type { Area } from './data.js';

export const NO_AREA: Area = { lut: 0, ff: 0, dsp: 0, bram: 0 };

/** Lookup tables for a bit of each. iCE40's have four inputs, and xc7's six. */
const WEIGHTS = {
  xc7: { gate: 0.35, choice: 0.5, arm: 0.4, sum: 0.8, step: 0.2, comparison: 0.6, shiftLevel: 0.6, state: 1.5 },
  ice40: { gate: 0.7, choice: 0.9, arm: 0.9, sum: 1, step: 1, comparison: 1, shiftLevel: 1, state: 2 },
} as const;

/** Lookup tables of the floating-point units on xc7, for `float` and `double`, as docs/floating-point.md has them. */
const FLOAT_UNITS: Readonly<Record<string, readonly [number, number]>> = {
  fadd: [439, 918],
  fmul: [214, 653],
  fdiv: [428, 783],
  fsqrt: [180, 330],
};
const FLOAT_CONVERTER = 200;
/** The flip-flops that a DSP block takes in from the logic around it, on average. */
const ABSORBED = 24;

export function sumOf(areas: readonly Area[]): Area {
  const total = (key: keyof Area): number => Math.round(areas.reduce((sum, area) => sum + area[key], 0));
  return { lut: total('lut'), ff: total('ff'), dsp: total('dsp'), bram: total('bram') };
}

export function areaOfModule(module: Module, target: Target): Area {
  const weights = WEIGHTS[target];
  const computes = module.cells.filter((cell) => cell.kind === 'compute');
  const significantBits = significantBitsAmong(computes);
  const multiplexers: Multiplexer[] = [
    module.result,
    ...module.cells.flatMap((cell) => (cell.kind === 'multiplexer' ? [cell.input] : [])),
    ...module.registers.map(({ input }) => input),
    ...module.wordPorts.map(({ writer }) => writer.data),
    ...module.memoryPorts.flatMap(({ address, writer }) => [address, writer.data]),
    ...module.units.flatMap(({ operands }) => operands),
    ...module.calls.flatMap(({ args }) => args),
    ...(module.outside ? [module.outside.address, module.outside.data] : []),
  ];
  const armBits = multiplexers.reduce((sum, arms) => sum + (arms.length - 1) * (arms.at(0)?.value.width ?? 0), 0);
  const resultBits = module.result.some(({ value }) => value.kind !== 'constant') ? module.resultWidth : 1;
  const registerBits = module.registers.reduce((sum, { output }) => sum + output.width, resultBits);
  const area = sumOf([
    { ...NO_AREA, lut: weights.arm * armBits + weights.state * module.states.length },
    { ...NO_AREA, ff: registerBits + module.states.length },
    ...computes.map((cell) => areaOfCell(cell, significantBits(cell), target)),
    ...module.units.map(({ kind }) => areaOfUnit(kind, target)),
  ]);
  return { ...area, ff: Math.max(area.ff - ABSORBED * area.dsp, Math.ceil(area.ff / 2)) };
}

function areaOfCell(cell: Compute, [a, b]: readonly number[], target: Target): Area {
  const { operator, args, result } = cell;
  const weights = WEIGHTS[target];
  const constant = args.find((arg) => arg.kind === 'constant');
  const lookupTables = (lut: number): Area => ({ ...NO_AREA, lut });
  if (operator === 'mul') {
    const isSparse = constant && signedDigitCount(constant) === 1;
    return isSparse ? NO_AREA : areaOfProduct(a, b, result.width, target);
  }
  if (operator === 'select') return lookupTables(weights.choice * result.width);
  if (operator === 'add' || operator === 'sub')
    return lookupTables((constant ? weights.step : weights.sum) * Math.min(result.width, Math.max(a, b) + 1));
  if (operator === 'and' || operator === 'or' || operator === 'xor')
    return lookupTables(constant ? 0 : weights.gate * Math.min(a, b));
  const { shape } = OPERATORS[operator];
  if (shape === 'comparison') return lookupTables((weights.comparison * Math.max(a, b)) / (constant ? 2 : 1));
  if (shape !== 'shift' || args[1].kind === 'constant') return NO_AREA;
  return lookupTables(weights.shiftLevel * result.width * Math.min(b, ceilLog2(result.width)));
}

/** A DSP block multiplies 25 bits by 18. Rows that fall wholly above the result are not built. */
function areaOfProduct(a: number, b: number, width: number, target: Target): Area {
  const [wide, narrow] = [Math.max(a, b), Math.min(a, b)].map((bits) => Math.min(bits, width));
  if (target === 'ice40') return { ...NO_AREA, lut: 2.5 * narrow * Math.min(wide, width - narrow / 2) };
  const partsOf = (bits: number, most: number): number => 1 + Math.max(0, Math.ceil((bits - most) / 17));
  let dsp = 0;
  for (let row = 0; row < partsOf(narrow, 18); row++) dsp += Math.min(partsOf(wide, 25), Math.ceil(width / 17) - row);
  return { ...NO_AREA, dsp, lut: dsp > 2 ? width / 2 : 0 };
}

function areaOfUnit(
  { operators: [operator], resultWidth: width, latency, parameters }: UnitKind,
  target: Target,
): Area {
  const scale = target === 'ice40' ? 1.5 : 1;
  const ff = width * (latency === 'blocking' ? 3.5 : 1.5 * latency);
  if (operator === 'mul') return { ...areaOfProduct(width, width, width, target), ff };
  if (operator === 'udiv') return { ...NO_AREA, ff, lut: scale * width * (14 + 2 * (parameters.DIGIT_BITS ?? 1)) };
  const lut = scale * (FLOAT_UNITS[operator]?.[width > 32 ? 1 : 0] ?? FLOAT_CONVERTER);
  const digits = width > 32 ? 54 : 25;
  const product = operator === 'fmul' ? areaOfProduct(digits, digits, 2 * digits, target) : NO_AREA;
  return sumOf([product, { ...NO_AREA, lut, ff }]);
}

interface MemoryShape {
  readonly words: number;
  readonly width: number;
  readonly ports: number;
  readonly writers: number;
  readonly inBlockRam: boolean;
}

/** Synthesis copies a memory until it has the ports: each copy is written through one port, and read through another. */
export function areaOfMemory({ words, width, ports, writers, inBlockRam }: MemoryShape, target: Target): Area {
  if (!inBlockRam) {
    const lut = ports * width * Math.ceil(words / (target === 'xc7' ? 48 : 2));
    return { ...NO_AREA, lut, ff: width * (ports + (target === 'ice40' && writers > 0 ? words : 0)) };
  }
  // A block of xc7 is twice as wide where one port only writes and the other only reads.
  const isTwoWay = writers > 1 || (writers === 0 && ports > 1);
  const [bits, widest] = target === 'xc7' ? [2 ** 14, isTwoWay ? 16 : 32] : [2 ** 12, 16];
  const blocks = Math.max(Math.ceil((words * width) / bits), Math.ceil(width / widest));
  const copies = writers > 0 ? Math.max(1, ports - 1) : target === 'ice40' ? ports : Math.ceil(ports / 2);
  return { ...NO_AREA, bram: blocks * copies };
}
