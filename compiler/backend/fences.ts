/**
 * Yosys does not look through a double complement, which costs nothing in the end. So `~(~x)` is a fence that keeps it
 * from merging operators, and one stands wherever it would merge them badly:
 *
 * - A sum of three or more terms becomes a carry-save tree, with up to twice the lookup tables of plain adders.
 * - Yosys 0.23 moves the sum before a product, and the one after it, into the DSP block without regard to their widths,
 *   and takes a counter's own adder away. The hardware is then wrong.
 */
import { dspBlocksFor } from '../analysis/products.js';
import type { Module } from '../bind/netlist.js';
import { soleSourcesOf } from '../bind/used-cells.js';
import type { Compute } from '../ir/instruction.js';
import { isConstant, type Operand } from '../ir/operand.js';
import { dspProductsAmong } from '../schedule/dsp-blocks.js';
import { type SignificantBits, significantBitsAmong } from '../schedule/significant-bits.js';
import { obtain } from '../support/collections.js';
import { expressionOf, grouped } from './expressions.js';
import type { Scope } from './scope.js';

/** What a net is the sum of. One term of one bit is free, for it becomes the adder's carry input. */
interface Terms {
  readonly words: number;
  readonly bits: number;
}

const EXTENSIONS = ['zext', 'sext', 'copy'];

export class Fences {
  private readonly significantBits: SignificantBits;
  private readonly terms = new Map<string, Terms>();
  /** The products that may take their sum into their DSP block. */
  private readonly added = new Set<Compute | undefined>();
  /** The factors that may be sums, less their extensions, by the cell that takes them in. */
  private readonly factors = new Map<Compute, Set<Operand>>();

  constructor(
    module: Module,
    private readonly scope: Scope,
  ) {
    const logic = module.cells.filter((cell) => cell.kind === 'compute');
    this.significantBits = significantBitsAmong(logic);
    const definitions = new Map(logic.map((cell) => [cell.result.name, cell]));
    const sources = soleSourcesOf(module);
    const productBehind = dspProductsAmong(logic, sources);
    const words = new Set(module.memoryPorts.map(({ output }) => output.name));
    const isWord = (net: Operand | undefined): boolean => net?.kind === 'value' && words.has(net.name);
    const fenceFactor = (user: Compute, net: Operand): void => {
      if (net.kind !== 'value' || isWord(net) || isWord(sources.get(net.name))) return;
      const cell = definitions.get(net.name);
      if (cell && EXTENSIONS.includes(cell.operator)) fenceFactor(cell, cell.args[0]);
      else obtain(this.factors, user, () => new Set()).add(net);
    };
    for (const cell of logic) {
      // Where both terms are products, the other is better off in a register of the fabric, which is faster.
      if (cell.operator === 'add') this.added.add(cell.args.map(productBehind).findLast(Boolean));
      if (cell.operator === 'mul') for (const arg of cell.args) fenceFactor(cell, arg);
    }
  }

  /** Cells must come in order. */
  expressionOf(cell: Compute): string {
    const { scope } = this;
    const sums = this.sumsAmong(cell);
    const operands = cell.args.map((arg, position) => {
      const text = scope.text(arg);
      // A sign extension needs a name to pick its top bit from.
      if (this.factors.get(cell)?.has(arg)) return scope.wire(`${text}_factor`, arg.width, fenced(text));
      return sums[position] ? fenced(text) : text;
    });
    const expression = expressionOf(cell, operands);
    return cell.operator === 'mul' && !this.added.has(cell) && !this.isWide(cell) ? fenced(expression) : expression;
  }

  /** A product of several blocks uses their adders itself. */
  private isWide(product: Compute): boolean {
    return dspBlocksFor(this.significantBits(product).map((bits) => bits - 1)) > 1;
  }

  /** For each operand, whether it is a sum that must not join this one. */
  private sumsAmong({ operator, result, args }: Compute): boolean[] {
    const terms = args.map((arg) => (arg.kind === 'value' && this.terms.get(arg.name)) || termOf(arg));
    const [a, b] = terms;
    if (['trunc', 'zext', 'copy'].includes(operator) || (operator === 'sext' && a.words > 0))
      this.terms.set(result.name, a);
    if (operator !== 'add' && operator !== 'sub') return [];
    const joined = { words: a.words + b.words, bits: a.bits + b.bits };
    const fits = joined.words <= 2 && joined.bits <= (operator === 'add' ? 1 : 0);
    this.terms.set(result.name, fits && operator === 'add' ? joined : { words: 2, bits: 1 });
    return terms.map(({ words, bits }) => !fits && words + bits > 1);
  }
}

function termOf(net: Operand): Terms {
  return net.width === 1 || isConstant(net, 1n) ? { words: 0, bits: 1 } : { words: 1, bits: 0 };
}

function fenced(expression: string): string {
  return `~(~${grouped(expression)})`;
}
