/**
 * The table of units: the operators that are more than one cycle of logic, and the modules of runtime-ip/rtl/ that
 * perform them. The scheduler, the binder and the back end know nothing of a unit but its entry here.
 */
import type { Compute } from '../ir/instruction.js';
import type { Operator } from '../ir/operators.js';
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

/** Each stage multiplies by as many bits of `b` as fit in a cycle; 17 is what a DSP block takes. */
function multiplier(
  { result: { width } }: Compute,
  delays: DelayModel,
  [a, b]: readonly number[],
  limit: number,
): UnitKind | undefined {
  // Only a unit can be shared at will.
  if (limit === Infinity && delays.multiplier(a, b, width) <= delays.longestPath) return undefined;
  const stageDelay = (bits: number): number => delays.multiplier(width, bits, width) + delays.adder(width).time;
  const choices = delays.goals.target === 'xc7' ? [34, 17] : [16, 8, 4, 2];
  const chunk =
    choices.find((bits) => bits < width && stageDelay(bits) <= delays.budget) ?? Math.min(...choices, width);
  const latency = Math.ceil(width / chunk);
  return {
    name: `multiplier${width}`,
    module: 'multiplier',
    parameters: { WIDTH: width, CHUNK: chunk, STAGES: latency },
    operators: ['mul'],
    operandWidths: [width, width],
    resultWidth: width,
    latency,
    inputDelay: delays.multiplier(width, chunk, width),
    outputDelay: 0,
    instances: delays.goals.target === 'xc7' && delays.goals.optimization !== 's' ? 2 : 1,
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
