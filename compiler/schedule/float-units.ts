/**
 * The floating-point rows of the table of units. Each module is a row of steps with a place for a register between
 * any two, and its parameter `CUTS` says which places have one. The fewest are chosen with which every step fits the
 * clock period, so the latency is as low as the period allows.
 */
import type { Compute } from '../ir/instruction.js';
import type { Operator } from '../ir/operators.js';
import { range } from '../support/collections.js';
import type { DelayModel } from './delays.js';
import type { UnitKind } from './unit-kind.js';

/** In the order of the comparator's `operation`. They are plain logic, though a module performs them. */
export const FLOAT_COMPARISONS: readonly Operator[] = ['feq', 'flt', 'fle'];

/** More steps in a cycle would cost much logic and save little time. */
const MOST_STEPS = 8;
/** In nanoseconds. */
const NEGLIGIBLE = 1e-6;

/** The parameters that tell a module its format. */
export function formatOf(width: number): { EXPONENT: number; FRACTION: number } {
  return width === 32 ? { EXPONENT: 8, FRACTION: 23 } : { EXPONENT: 11, FRACTION: 52 };
}

export function floatAdder({ result: { width } }: Compute, delays: DelayModel): UnitKind {
  const digits = precisionOf(width) + 4;
  const order = delays.measured('less', width) + delays.lookupTable;
  const steps = [order, delays.measured('shift', digits), delays.adder(digits).time, ...packing(width, delays)];
  return {
    ...pipelined(steps, formatOf(width), delays),
    ...identity('adder', ['fadd', 'fsub'], [width, width], width),
  };
}

/** Where the whole product takes too long, it is made of rows as wide as a DSP block, or as lookup tables allow. */
export function floatMultiplier({ result: { width } }: Compute, delays: DelayModel): UnitKind {
  const digits = precisionOf(width);
  const hasBlocks = delays.goals.target === 'xc7';
  const rowDelay = (bits: number): number =>
    delays.measured('multiplyLong', hasBlocks ? cascadeSize(digits, bits) : Math.sqrt(digits * bits));
  const choices = hasBlocks ? [digits, 17] : [digits, 12, 8, 4];
  const chunk = choices.find((bits) => rowDelay(bits) <= delays.budget) ?? Math.min(...choices);
  const rows = Math.ceil(digits / chunk);
  const addition =
    rows === 1 ? 0 : delays.adder(2 * digits - chunk).time + Math.log2(rows / 2) * 2 * delays.lookupTable;
  const steps = [2 * delays.lookupTable, rowDelay(chunk), addition, ...packing(width, delays)];
  // Synthesis makes the shifter half as large again unless its distance comes from a register.
  const required = delays.goals.optimization === '3' ? 0 : 1 << (steps.length - 3);
  return {
    ...pipelined(steps, { ...formatOf(width), CHUNK: chunk }, delays, required),
    ...identity('multiplier', ['fmul'], [width, width], width),
  };
}

export function floatDivider({ result: { width } }: Compute, delays: DelayModel): UnitKind {
  const digits = precisionOf(width);
  const [, ...rest] = packing(width, delays);
  const limits = delays.adder(formatOf(width).EXPONENT + 2).time + delays.lookupTable;
  const { mask, stages } = cheapestCuts([limits, 0, ...rest], delays, () => true);
  return {
    ...identity('divider', ['fdiv'], [width, width], width),
    parameters: { ...formatOf(width), STEPS: stepsInACycle(digits + 2, digits + 1, delays), CUTS: mask },
    latency: 'blocking',
    inputDelay: 4 * delays.lookupTable,
    outputDelay: stages[stages.length - 1],
    instances: 1,
  };
}

export function floatSquareRoot({ result: { width } }: Compute, delays: DelayModel): UnitKind {
  const digits = precisionOf(width);
  return {
    ...identity('square_root', ['fsqrt'], [width], width),
    parameters: { ...formatOf(width), STEPS: stepsInACycle(digits + 1, digits + 4, delays) },
    latency: 'blocking',
    inputDelay: 4 * delays.lookupTable,
    outputDelay: delays.adder(width).time,
    instances: 1,
  };
}

export function floatResizer({ args: [{ width: from }], result: { width } }: Compute, delays: DelayModel): UnitKind {
  const { EXPONENT, FRACTION } = formatOf(from);
  const [find, shift, round] = packing(32, delays);
  // Narrowing knows where the leading one is, and widening has nothing to round.
  const steps = from > width ? [3 * find, 0, shift, round] : [find, find, shift, 0];
  return {
    ...pipelined(steps, { FROM_EXPONENT: EXPONENT, FROM_FRACTION: FRACTION, ...formatOf(width) }, delays),
    ...identity('resizer', ['fconvert'], [from], width),
  };
}

export function floatFromInteger({ args: [integer], result: { width } }: Compute, delays: DelayModel): UnitKind {
  const steps = [delays.adder(integer.width).time, ...packing(Math.max(width, integer.width), delays)];
  return {
    ...pipelined(steps, { WIDTH: integer.width, ...formatOf(width) }, delays),
    ...identity('from_integer', ['uitofp', 'sitofp'], [integer.width], width),
  };
}

export function floatToInteger({ args: [number], result: { width } }: Compute, delays: DelayModel): UnitKind {
  const steps = [4 * delays.lookupTable, delays.measured('shift', width), delays.adder(width).time];
  return {
    ...pipelined(steps, { WIDTH: width, ...formatOf(number.width) }, delays),
    ...identity('to_integer', ['fptoui', 'fptosi'], [number.width], width),
  };
}

function identity(
  job: string,
  operators: readonly Operator[],
  operandWidths: readonly number[],
  resultWidth: number,
): Pick<UnitKind, 'name' | 'module' | 'operators' | 'operandWidths' | 'resultWidth'> {
  const widths = [...new Set([operandWidths[0], resultWidth])].join('_');
  return { name: `float_${job}${widths}`, module: `float_${job}`, operators, operandWidths, resultWidth };
}

function precisionOf(width: number): number {
  return formatOf(width).FRACTION + 1;
}

/** The size of the square product that has as many DSP blocks in a row as this one. */
function cascadeSize(a: number, b: number): number {
  return 8 + 8 * Math.ceil(a / 24) * Math.ceil(b / 17);
}

/** The steps of the packer: finding the leading one, shifting, and rounding. */
function packing(width: number, delays: DelayModel): [number, number, number] {
  const digits = precisionOf(width);
  const shift = delays.measured('shift', digits) + delays.lookupTable;
  return [delays.measured('equal', digits), shift, delays.adder(width).time];
}

/** Of a recurrence that yields `bits` bits, each by an addition: the fewest steps with which it takes the fewest cycles. */
function stepsInACycle(bits: number, adderWidth: number, delays: DelayModel): number {
  if (delays.goals.optimization === 's') return 1;
  const fitting = Math.floor((delays.budget - delays.lookupTable) / delays.adder(adderWidth).time);
  const most = Math.max(1, Math.min(fitting, MOST_STEPS));
  return Math.ceil(bits / Math.ceil(bits / most));
}

function pipelined(
  steps: readonly number[],
  parameters: UnitKind['parameters'],
  delays: DelayModel,
  required = 0,
): Pick<UnitKind, 'parameters' | 'latency' | 'inputDelay' | 'outputDelay' | 'instances'> {
  const { mask, stages } = cheapestCuts(steps, delays, (cuts) => cuts !== 0 && (cuts & required) === required);
  return {
    parameters: { ...parameters, CUTS: mask },
    latency: stages.length - 1,
    inputDelay: stages[0],
    outputDelay: stages[stages.length - 1],
    instances: delays.goals.optimization === '3' ? 2 : 1,
  };
}

/** Bit i of `mask` puts a register after step i; `stages` has the delays between the registers. */
interface Cuts {
  readonly mask: number;
  readonly stages: readonly number[];
}

/**
 * Tries them all. It prefers those that fit; then the fewest; then those that leave the most of the first and the
 * last cycle to other logic; then the most even.
 */
function cheapestCuts(steps: readonly number[], delays: DelayModel, isAllowed: (mask: number) => boolean): Cuts {
  // An outer stage shares its cycle with a multiplexer; an inner one keeps a little for the error in its steps' delays.
  const room = (stage: number, count: number): number =>
    delays.budget - (stage === 0 || stage === count - 1 ? delays.registerSetup : delays.lookupTable);
  const costs = ({ stages }: Cuts): number[] => [
    sum(stages.map((delay, stage) => Math.max(0, delay - room(stage, stages.length)))),
    stages.length,
    stages[0] + stages[stages.length - 1],
    Math.max(...stages),
  ];
  const isCheaper = (a: Cuts, b: Cuts): boolean => {
    const differences = costs(a).map((cost, position) => cost - costs(b)[position]);
    return (differences.find((difference) => Math.abs(difference) > NEGLIGIBLE) ?? 0) < 0;
  };
  // Of equals the latest wins: the work on the exponent hides behind the step before a cut.
  return range(2 ** (steps.length - 1))
    .filter(isAllowed)
    .map((mask) => cutAt(mask, steps))
    .reduce((best, cuts) => (isCheaper(best, cuts) ? best : cuts));
}

function sum(delays: readonly number[]): number {
  return delays.reduce((total, delay) => total + delay, 0);
}

function cutAt(mask: number, steps: readonly number[]): Cuts {
  const stages = [0];
  steps.forEach((delay, position) => {
    stages[stages.length - 1] += delay;
    if ((mask >> position) & 1) stages.push(0);
  });
  return { mask, stages };
}
