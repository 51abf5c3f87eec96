/**
 * The delay model: how long logic takes on a target, from the measured table, and how much of it fits in a cycle.
 * Times are in nanoseconds from the moment when the registers' outputs are ready.
 */
import type { Compute } from '../ir/instruction.js';
import type { Operand } from '../ir/operand.js';
import type { Goals, Target } from '../support/goals.js';
import { DELAY_TABLE } from './delay-table.js';
import type { DspProducts } from './dsp-blocks.js';

type Curve = keyof (typeof DELAY_TABLE)[Target];

/** When a value is ready. Its lowest bits are ready `ripple` sooner, which lets one adder overlap the next. */
export interface Arrival {
  readonly time: number;
  readonly ripple: number;
}

export const FROM_REGISTER: Arrival = { time: 0, ripple: 0 };

/** The delay of a piece of logic. */
export interface Delay {
  readonly time: number;
  /** Present where no bit of the result depends on a higher bit of an operand: the part that is carry propagation. */
  readonly ripple?: number;
}

/**
 * The table knows no routing. On xc7 it is left a share of the period. On iCE40, where a wire takes far longer than a
 * lookup table but a carry chain needs none, each wire is counted.
 */
const ROUTING: Readonly<Record<Target, { usualShare: number; mostShare: number; wire: number }>> = {
  xc7: { usualShare: 0.72, mostShare: 0.78, wire: 0 },
  ice40: { usualShare: 0.95, mostShare: 0.95, wire: 0.9 },
};

/** The wires on a path through logic that is not all lookup tables. */
const WIRES: Partial<Record<Curve, number>> = {
  register: 1,
  memory: 2,
  add: 1.5,
  less: 2,
  multiply: 7,
  multiplyLong: 7,
};

/** The adder of a DSP block takes about as long as a carry chain of this many bits, whatever it adds. */
const DSP_ADDER_LIKE = 16;

/** The arms that the multiplexer before a register or a unit is taken to have, and the most that fit into that time. */
const USUAL_ARMS = 3;
const MOST_QUICK_ARMS = 8;

export class DelayModel {
  /** The time for logic in one cycle. */
  readonly budget: number;
  /** The longest logic that is ever put between two multiplexed registers, where to cut it would cost much. */
  readonly longestPath: number;
  /** The part of a cycle that a caller, or the memory outside, may use before it hands over. */
  readonly handOver: number;
  readonly lookupTable: number;
  /** Through the multiplexer before a register. The selects of a large one take a level of their own. */
  readonly registerSetup: number;
  /** By the number of arms. The binder asks for these millions of times. */
  private readonly multiplexers: number[] = [0, 0];

  constructor(
    readonly goals: Goals,
    arms = USUAL_ARMS,
  ) {
    const register = this.measured('register', 1);
    const { usualShare, mostShare } = ROUTING[goals.target];
    this.lookupTable = this.measured('lookupTable', 4);
    this.registerSetup = this.multiplexer(arms) + (arms > MOST_QUICK_ARMS ? this.lookupTable : 0);
    // A period that the registers alone use up cannot be met; it gets the shortest cycles that can be built.
    this.budget = Math.max(goals.clockPeriod * usualShare - register, this.registerSetup + this.lookupTable / 2);
    this.longestPath = goals.clockPeriod * mostShare - register - this.registerSetup;
    this.handOver = this.budget / 2;
  }

  /** The model for a unit that so many operations take turns at. */
  sharedBy(operations: number): DelayModel {
    return operations > MOST_QUICK_ARMS ? new DelayModel(this.goals, operations) : this;
  }

  /** From a condition, through the controller, to the enables and multiplexers that a transition drives. */
  get controlSetup(): number {
    return 1.5 * this.lookupTable + this.registerSetup;
  }

  /**
   * How long before the clock edge a request to outside memory is due, and when the answer arrives. A bus fills the rest
   * of the cycle: its answer is in time for a register, but not for the least logic.
   */
  get outsideAccess(): { setup: number; outputTime: number } {
    const { budget, handOver, lookupTable, registerSetup } = this;
    return this.goals.isBehindBus
      ? { setup: budget - handOver + registerSetup, outputTime: budget - registerSetup - lookupTable / 4 }
      : { setup: this.controlSetup + lookupTable, outputTime: handOver };
  }

  get memoryOutput(): number {
    return this.measured('memory', 16) - this.measured('register', 1);
  }

  /** Through the multiplexer before a port, and into the memory. */
  memorySetup(accesses: number): number {
    return this.multiplexer(accesses) + this.lookupTable;
  }

  multiplexer(arms: number): number {
    return (this.multiplexers[arms] ??= this.measured('multiplexer', arms));
  }

  /** For operands with `a` and `b` significant bits. */
  multiplier(a: number, b: number, width: number): number {
    const size = Math.max(Math.sqrt(a * b), Math.max(a, b) - 8);
    return Math.min(this.measured('multiply', width), this.measured('multiplyLong', size));
  }

  adder(width: number): Required<Delay> {
    const time = this.measured('add', width);
    return { time, ripple: Math.max(0, time - this.measured('add', 4)) };
  }

  /** For anything but the work of a unit. */
  logic(compute: Compute, significantBits: readonly number[], products: DspProducts): Delay {
    if (this.isInDspBlock(compute, products)) return { time: this.measured('add', DSP_ADDER_LIKE) };
    const { operator, args, result } = compute;
    const width = args[0].width;
    const hasConstant = args.some(isFixed);
    switch (operator) {
      case 'add':
      case 'sub':
        return this.adder(width);
      case 'mul':
        return { time: this.multiplier(significantBits[0], significantBits[1], width) };
      case 'and':
      case 'or':
      case 'xor':
        // Several gates merge into one lookup table.
        return { time: hasConstant ? 0 : this.lookupTable / 2, ripple: 0 };
      case 'select':
        return { time: this.lookupTable * (result.width === 1 ? 0.5 : 0.9) };
      case 'shl':
      case 'lshr':
      case 'ashr':
        return { time: isFixed(args[1]) ? 0 : this.measured('shift', Math.min(width, 2 ** args[1].width * 2)) };
      case 'eq':
      case 'ne':
        return { time: width === 1 ? this.lookupTable / 2 : this.measured('equal', hasConstant ? width / 2 : width) };
      case 'ult':
      case 'ule':
      case 'slt':
      case 'sle':
        return { time: this.measured('less', width) };
      case 'feq':
      case 'flt':
      case 'fle':
        return { time: this.measured('less', width) + 2 * this.lookupTable };
      default:
        return operator === 'sext' ? { time: 0 } : { time: 0, ripple: 0 };
    }
  }

  /** Whether this is a sum that the DSP block of one of its operands takes over. */
  isInDspBlock({ operator, args }: Compute, products: DspProducts): boolean {
    return this.goals.target === 'xc7' && operator === 'add' && args.some((arg) => products(arg));
  }

  /** With its wires. */
  measured(curve: Curve, size: number): number {
    const table = DELAY_TABLE[this.goals.target];
    const time = interpolate(table[curve], size);
    return time + ROUTING[this.goals.target].wire * (WIRES[curve] ?? time / table.lookupTable[0][1]);
  }
}

/** Between the measured sizes; past them, the last slope goes on. */
function interpolate(points: readonly (readonly [number, number])[], size: number): number {
  if (points.length === 1 || size <= points[0][0]) return points[0][1];
  const above = points.findIndex(([at]) => at >= size);
  const [[x0, y0], [x1, y1]] = above < 0 ? points.slice(-2) : points.slice(above - 1);
  return Math.max(y0, y0 + ((y1 - y0) * (size - x0)) / (x1 - x0));
}

export function arrivalAfter(inputs: readonly Arrival[], { time, ripple }: Delay): Arrival {
  let latest = 0;
  let latestLowBits = 0;
  for (const input of inputs) {
    latest = Math.max(latest, input.time);
    latestLowBits = Math.max(latestLowBits, input.time - input.ripple);
  }
  if (ripple === undefined) return { time: latest + time, ripple: 0 };
  const lowBits = latestLowBits + time - ripple;
  const highBits = Math.max(lowBits + ripple, latest + time - ripple);
  return { time: highBits, ripple: highBits - lowBits };
}

function isFixed(operand: Operand): boolean {
  return operand.kind !== 'value';
}
