/**
 * How many bits each value needs: no more than its range takes, and no more than its users read. Demand flows
 * backward from the effects, and counts low bits, since those of a sum or a product depend on no higher ones.
 */
import { incomingEdgesOf } from '../../analysis/incoming-edges.js';
import { asSigned, bitsNeeded, type Interval, wrapped } from '../../analysis/interval.js';
import { productOf, valuesOfExtension } from '../../analysis/products.js';
import type { Ranges } from '../../analysis/ranges.js';
import { definitionsOf } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Compute, operandsOf } from '../../ir/instruction.js';
import type { Operand, Value } from '../../ir/operand.js';
import type { Operator } from '../../ir/operators.js';
import type { SsaFunction } from '../../ir/program.js';
import { terminatorOperands } from '../../ir/traverse.js';

export type Extension = 'zext' | 'sext';

/** The low `width` bits of a value, and the extension that restores as many more as anyone reads. */
export interface Form {
  readonly width: number;
  readonly extension: Extension;
}

/** An operation that gives the wanted bits of a result, with the width at which it takes each operand. */
interface Plan {
  readonly operator: Operator;
  readonly operandWidths: readonly number[];
  /** What it gives, which is then cut or extended. */
  readonly result: Form;
}

const UNSIGNED: Partial<Record<Operator, Operator>> = {
  slt: 'ult',
  sle: 'ule',
  sdiv: 'udiv',
  srem: 'urem',
  ashr: 'lshr',
};

export class Widths {
  private readonly demands = new Map<string, number>();

  constructor(
    private readonly fn: SsaFunction,
    private readonly ranges: Ranges,
  ) {
    const { blocks } = flowGraphOf(fn);
    const stale = new Set(['sweep']);
    const demand = (operand: Operand, width = operand.width): void => {
      if (operand.kind !== 'value' || (this.demands.get(operand.name) ?? 0) >= width) return;
      this.demands.set(operand.name, width);
      stale.add('sweep');
    };
    for (const { instructions, terminator } of blocks) {
      const conditions = terminator.kind === 'branch' ? terminator.cases.map(({ condition }) => condition) : undefined;
      for (const operand of conditions ?? terminatorOperands(terminator)) demand(operand);
      for (const instruction of instructions)
        if (instruction.kind !== 'compute') for (const operand of operandsOf(instruction)) demand(operand);
    }
    while (stale.delete('sweep')) {
      for (let block = blocks.length - 1; block >= 0; block--) {
        for (const instruction of blocks[block].instructions.toReversed()) {
          if (instruction.kind !== 'compute' || ranges.constantOf(instruction.result)) continue;
          this.planOf(instruction, block).operandWidths.forEach((width, position) => {
            demand(instruction.args[position], width);
          });
        }
        blocks[block].parameters.forEach((parameter, position) => {
          for (const { edge } of incomingEdgesOf(fn)[block]) demand(edge.args[position], this.formOf(parameter).width);
        });
      }
    }
  }

  formOf(value: Value): Form {
    const exact = tightest(this.evidentProduct(value) ?? this.ranges.of(value), value.width);
    return { ...exact, width: Math.min(exact.width, this.demands.get(value.name) ?? 1) };
  }

  /**
   * A product keeps all the bits that the widths of its factors suggest. Only then can synthesis see that none is cut
   * off, and let the multiplier's block take the sum that follows; and the proof need not know its factors' exact ranges.
   */
  private evidentProduct(value: Operand): Interval | undefined {
    const product = definitionsOf(this.fn)(value);
    if (product?.operator !== 'mul' || product.args.some(({ kind }) => kind !== 'value')) return undefined;
    const [a, b] = product.args.map((arg) => tightest(this.ranges.of(arg), arg.width));
    if (a.width + b.width > value.width) return undefined;
    const { least, greatest } = productOf(
      valuesOfExtension(a.width, a.extension),
      valuesOfExtension(b.width, b.extension),
    );
    return wrapped(least, greatest, value.width);
  }

  planOf({ operator, args, result }: Compute, block: number): Plan {
    const wanted = this.formOf(result);
    const { width } = wanted;
    const needs = (position: number, extension: Extension): number =>
      bitsNeeded(
        this.evidentProduct(args[position]) ?? this.ranges.at(args[position], block),
        args[position].width,
        extension,
      );
    const plan = (operandWidths: number[], form = wanted, chosen = operator): Plan => ({
      operator: chosen,
      operandWidths,
      result: form,
    });
    const whole = args[0].width;
    switch (operator) {
      case 'add':
      case 'sub':
      case 'mul':
      case 'and':
      case 'or':
      case 'xor':
        return plan([width, width]);
      case 'select':
        return plan([1, width, width]);
      case 'shl':
        return plan([width, needs(1, 'zext')]);
      case 'copy':
      case 'trunc':
      case 'zext':
      case 'sext': {
        const kept = Math.min(width, whole);
        return plan([kept], { width: kept, extension: operator === 'sext' ? 'sext' : 'zext' }, 'copy');
      }
      case 'lshr':
      case 'ashr': {
        const extension = operator === 'ashr' && needs(0, 'zext') === whole ? 'sext' : 'zext';
        const farthest = this.ranges.at(args[1], block);
        const reach = farthest.least >= 0n && farthest.greatest < whole ? width + Number(farthest.greatest) : whole;
        const inner = Math.min(needs(0, extension), reach);
        return plan([inner, needs(1, 'zext')], { width: inner, extension }, extension === 'sext' ? 'ashr' : 'lshr');
      }
      case 'eq':
      case 'ne':
      case 'ult':
      case 'ule':
      case 'slt':
      case 'sle': {
        // Sign extension keeps both orders; zero extension makes the signed one unsigned.
        const [plain, extended] = (['zext', 'sext'] as const).map((way) => Math.max(needs(0, way), needs(1, way)));
        if (plain >= extended) return plan([extended, extended]);
        return plan([plain, plain], wanted, UNSIGNED[operator] ?? operator);
      }
      case 'udiv':
      case 'urem':
      case 'sdiv':
      case 'srem': {
        const plain = Math.max(needs(0, 'zext'), needs(1, 'zext'));
        if (operator === 'udiv' || operator === 'urem' || plain < whole) {
          // A quotient by zero is all ones at any width, which zero extension would not restore.
          const byZero = operator.endsWith('div') && this.ranges.at(args[1], block).least <= 0n;
          const inner = byZero ? Math.max(plain, width) : plain;
          return plan([inner, inner], { width: inner, extension: 'zext' }, UNSIGNED[operator] ?? operator);
        }
        // One bit more holds the quotient of the least value by -1.
        const spare = operator === 'sdiv' && asSigned(this.ranges.at(args[1], block), whole).least <= 0n ? 1 : 0;
        const inner = Math.min(whole, Math.max(needs(0, 'sext') + spare, needs(1, 'sext')));
        return plan([inner, inner], { width: inner, extension: 'sext' });
      }
      default:
        return plan(
          args.map((arg) => arg.width),
          { width: result.width, extension: 'zext' },
        );
    }
  }
}

export function tightest(interval: Interval, width: number): Form {
  const [plain, extended] = [bitsNeeded(interval, width, 'zext'), bitsNeeded(interval, width, 'sext')];
  return extended < plain ? { width: extended, extension: 'sext' } : { width: plain, extension: 'zext' };
}
