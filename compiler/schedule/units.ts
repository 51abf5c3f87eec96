/**
 * The table of units: the operators that are more than one cycle of logic, and the modules of runtime-ip/rtl/ that
 * perform them. The scheduler, the binder and the back end know nothing of a unit but its entry here.
 */
import type { Compute } from '../ir/instruction.js';
import type { Operator } from '../ir/operators.js';
import { ceilLog2 } from '../support/bits.js';
import type { Target } from '../support/goals.js';
import type { DelayModel } from './delays.js';
import {
  floatAdder,
  floatDivider,
  floatFromInteger,
  floatMultiplier,
  floatResizer,
  floatSquareRoot,
  floatToInteger,
} from './float-units.js';
import type { UnitKind } from './unit-kind.js';

/** `significantBits` has, for each operand, the number of its bits that are more than an extension. */
type UnitChooser = (
  compute: Compute,
  delays: DelayModel,
  significantBits: readonly number[],
  limit: number,
) => UnitKind | undefined;

const MOST_INSTANCES = 64;

/** The bits of each operand in a multiplier's tile: all, or what four DSP blocks, one, or one carry chain can take. */
const TILES: Readonly<Record<Target, readonly (readonly number[])[]>> = {
  xc7: [Infinity, 32, 17].map((bits) => [bits, bits]),
  ice40: [Infinity, 2].map((bits) => [Infinity, bits]),
};

const UNITS: Partial<Record<Operator, UnitChooser>> = {
  mul: multiplier,
  udiv: divider,
  urem: divider,
  sdiv: divider,
  srem: divider,
  fadd: floatAdder,
  fsub: floatAdder,
  fmul: floatMultiplier,
  fdiv: floatDivider,
  fsqrt: floatSquareRoot,
  fconvert: floatResizer,
  sitofp: floatFromInteger,
  uitofp: floatFromInteger,
  fptosi: floatToInteger,
  fptoui: floatToInteger,
};

/** Nothing for an operator that is plain logic. `limit` is the number of instances that a pragma allows. */
export function unitKindFor(
  compute: Compute,
  delays: DelayModel,
  significantBits: readonly number[],
  limit = Infinity,
): UnitKind | undefined {
  const kind = UNITS[compute.operator]?.(compute, delays, significantBits, limit);
  return kind && Number.isFinite(limit) && kind.latency !== 'blocking'
    ? { ...kind, instances: Math.min(limit, MOST_INSTANCES) }
    : kind;
}

/** A cycle for the largest tiles that fit into one, and as few more as the tree of their sums needs. */
function multiplier(
  { result: { width } }: Compute,
  delays: DelayModel,
  [a, b]: readonly number[],
  limit: number,
): UnitKind | undefined {
  // Only a unit can be shared at will.
  if (limit === Infinity && delays.multiplier(a, b, width) <= delays.longestPath) return undefined;
  const { target, optimization } = delays.goals;
  const choices = TILES[target].map((sides) => {
    const [across, down] = sides.map((bits) => Math.min(bits, width));
    return { across, down, delay: delays.multiplier(across, down, Math.min(across + down, width)) };
  });
  const tile = choices.find(({ delay }) => delay <= delays.longestPath) ?? choices[choices.length - 1];
  const levels = ceilLog2(Math.ceil(width / tile.across) * Math.ceil(width / tile.down));
  // The lowest bits come from one tile alone, and each adder overlaps the one before it.
  const { time, ripple } = delays.adder(width - tile.down);
  const sumsInACycle = Math.max(1, Math.floor((delays.budget - delays.registerSetup - ripple) / (time - ripple)));
  const latency = Math.max(1, Math.ceil(levels / sumsInACycle));
  return {
    name: `multiplier${width}`,
    module: 'multiplier',
    parameters: { WIDTH: width, A_BITS: tile.across, B_BITS: tile.down, STAGES: latency },
    operators: ['mul'],
    operandWidths: [width, width],
    resultWidth: width,
    latency,
    inputDelay: tile.delay,
    outputDelay: levels === 0 ? 0 : ripple + Math.floor(levels / latency) * (time - ripple),
    instances: target === 'xc7' && optimization !== 's' ? 2 : 1,
  };
}

function divider({ result: { width }, operator }: Compute, delays: DelayModel): UnitKind {
  const step = delays.adder(width).time + delays.lookupTable;
  const sign = operator === 'sdiv' || operator === 'srem' ? step : 0;
  const serial: UnitKind = {
    name: `divider${width}`,
    module: 'serial_divider',
    parameters: { WIDTH: width },
    operators: ['udiv', 'urem', 'sdiv', 'srem'],
    operandWidths: [width, width],
    resultWidth: width,
    latency: 'blocking',
    inputDelay: sign + delays.lookupTable,
    outputDelay: sign + delays.lookupTable,
    instances: 1,
  };
  if (delays.goals.optimization === 's') return serial;
  const alignment = delays.measured('shift', width) + 4 * delays.lookupTable;
  const buffered = step + alignment > delays.budget;
  return {
    ...serial,
    module: 'divider',
    parameters: { WIDTH: width, DIGIT_BITS: 2 * step <= delays.budget ? 2 : 1, BUFFERED: Number(buffered) },
    inputDelay: sign + (buffered ? 0 : alignment),
  };
}
