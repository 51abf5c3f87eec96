/**
 * The lookup tables that synthesis makes of a cell or a multiplexer. These figures decide what is shared, so a wrong
 * one makes hardware larger, but never wrong.
 */
import { evidentBits, type KnownBits, resultBits } from '../../analysis/known-bits.js';
import { dspBlocksFor } from '../../analysis/products.js';
import type { Compute } from '../../ir/instruction.js';
import type { Operand } from '../../ir/operand.js';
import type { DelayModel } from '../../schedule/delays.js';
import { type DspProducts, dspProductsAmong } from '../../schedule/dsp-blocks.js';
import { type SignificantBits, significantBitsAmong } from '../../schedule/significant-bits.js';
import type { Target } from '../../support/goals.js';
import type { Module } from '../netlist.js';
import { soleSourcesOf } from '../used-cells.js';

interface CellArea {
  readonly area: number;
  /** For each operand, what a multiplexer before it adds to the cell. A small one may fit into it, and count less. */
  readonly surcharges: readonly number[];
}

/** In lookup tables: a flip-flop mostly comes with one that is needed anyway. */
export const FLIP_FLOP = 1 / 8;
/** DSP blocks are there whether they are used or not; only past this many in a function is each worth much logic. */
const SPARE_DSP_BLOCKS = 48;
const DSP_BLOCK = { spare: 4, scarce: 40 };
/** A multiplexer hides from synthesis that an operand is a mere extension, and the whole product grows. */
const PROHIBITIVE = 1e4;
const WIRING = ['zext', 'sext', 'trunc', 'copy'];
const GATES = ['and', 'or', 'xor', 'select'];

/** For each bit. Constants among the arms cost as one, for the selects alone decide between them. */
export function multiplexerArea(values: number, constants: number, target: Target): number {
  const arms = values + Math.min(constants, 1);
  if (arms < 2) return constants > 1 ? 1 / 4 : 0;
  if (target === 'ice40') return 1 + (arms - 2) * 0.7;
  // Four arms fill a table, but the selects of each further arm take a little.
  return 0.7 * Math.ceil((arms - 1) / 3) + 0.1 * (arms + 1);
}

export class AreaModel {
  readonly significantBits: SignificantBits;
  readonly products: DspProducts;
  private readonly known = new Map<string, KnownBits>();
  /** The nets that feed gates, into whose tables their own gates fit. */
  private readonly gated = new Set<string>();
  private readonly dspBlock: number;

  constructor(
    module: Module,
    private readonly delays: DelayModel,
  ) {
    const logic = module.cells.filter((cell) => cell.kind === 'compute');
    this.significantBits = significantBitsAmong(logic);
    let blocks = 0;
    for (const cell of logic) {
      const { operator, args, result } = cell;
      this.known.set(
        result.name,
        resultBits(cell, result.width, (net) => this.knownBits(net)),
      );
      if (GATES.includes(operator)) for (const arg of args) if (arg.kind === 'value') this.gated.add(arg.name);
      if (operator === 'mul') blocks += dspBlocksFor(this.significantBits(cell));
    }
    this.dspBlock = blocks > SPARE_DSP_BLOCKS ? DSP_BLOCK.scarce : DSP_BLOCK.spare;
    this.products = dspProductsAmong(logic, soleSourcesOf(module));
  }

  /** The bits of a net that are not always zero. */
  activeBits(net: Operand): number {
    return countOnes(this.knownBits(net).possible);
  }

  of(cell: Compute): CellArea {
    const { operator, args, result } = cell;
    const [a, b] = args.map((arg) => this.knownBits(arg).possible);
    const isFixed = args.some(({ kind }) => kind !== 'value');
    const plain = (area: number): CellArea => ({ area, surcharges: args.map(() => 0) });
    const gateShare = this.gated.has(result.name) ? 0.25 : 0.8;
    switch (operator) {
      case 'add':
      case 'sub':
        return this.ofSum(cell, countOnes(operator === 'add' ? a & b : a | b));
      case 'mul':
        return this.ofProduct(cell);
      case 'and':
      case 'or':
      case 'xor':
        return plain(isFixed ? 0 : countOnes(a & b) * gateShare);
      case 'select':
        return plain(this.activeBits(result) * Math.max(gateShare, 0.5));
      case 'shl':
      case 'lshr':
      case 'ashr': {
        const levels = args[1].kind === 'value' ? Math.min(countOnes(b), Math.log2(result.width)) : 0;
        return plain((result.width * levels) / 2);
      }
      case 'eq':
      case 'ne':
        return plain(countOnes(a | b) / (isFixed ? 5 : 2.5));
      default:
        return plain(WIRING.includes(operator) ? 0 : args[0].width / (isFixed ? 3 : 1.5));
    }
  }

  /** Of the two operands of a carry chain, one has room for a small multiplexer in the table of each bit. */
  private ofSum(cell: Compute, area: number): CellArea {
    const { args } = cell;
    return this.delays.isInDspBlock(cell, this.products)
      ? { area: 0, surcharges: args.map((arg) => (this.products(arg) ? area : 0)) }
      : { area, surcharges: args.map(() => -area / 2) };
  }

  private ofProduct(cell: Compute): CellArea {
    const bits = this.significantBits(cell);
    const { width } = cell.result;
    const inTables = 2 * Math.min(bits[0] * bits[1], width ** 2 / 2);
    return {
      area: this.delays.goals.target === 'xc7' ? dspBlocksFor(bits) * this.dspBlock : inTables,
      surcharges: bits.map((significant) => (significant < width ? PROHIBITIVE : 0)),
    };
  }

  private knownBits(net: Operand): KnownBits {
    return (net.kind === 'value' && this.known.get(net.name)) || evidentBits(net);
  }
}

function countOnes(bits: bigint): number {
  return bits.toString(2).replaceAll('0', '').length;
}
