/**
 * Bit-width narrowing. C computes in 32 bits what hardware can do in far fewer: each value keeps only the low bits
 * that its range fills and its users read, under its old name, and is extended where a user is wider. A product thus
 * shows the true widths of its factors. The casts that pile up are left to `lower-operators`, so that this step's
 * proof is about widths alone.
 *
 *     loop(%i: i32):                          loop(%i: i9):
 *       %i.1 = add %i, 1             ⟹          %i.1 = add %i, 1
 *       %more = slt %i.1, 512                   %more = ne %i, 511
 */
import { cycleHeadersOf } from '../../analysis/incoming-edges.js';
import { isEverything } from '../../analysis/interval.js';
import { livenessOf } from '../../analysis/liveness.js';
import { Ranges } from '../../analysis/ranges.js';
import type { Hints, Invariant } from '../../fsmd/hints.js';
import { Emitter } from '../../ir/emitter.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Compute, type Instruction, mapOperands } from '../../ir/instruction.js';
import { type Operand, value, type Value } from '../../ir/operand.js';
import type { Block, SsaFunction } from '../../ir/program.js';
import { blockNamed, mapBlocks, mapEdges, mapTerminatorOperands, namesFor, valuesOf } from '../../ir/traverse.js';
import { byName, lookup } from '../../support/collections.js';
import type { FunctionPass } from '../pass.js';
import { withoutDeadCode } from '../remove-dead-code.js';
import { withEquations } from './exit-tests.js';
import { type Extension, Widths } from './widths.js';

const DIVISIONS: readonly Compute['operator'][] = ['udiv', 'urem', 'sdiv', 'srem'];

export const narrow: FunctionPass = {
  scope: 'function',
  name: 'narrow',
  run(fn, program) {
    const ranges = new Ranges(fn, program);
    const tested = withEquations(fn, ranges);
    const narrower = new Narrower(tested, ranges);
    const blocks = byName(flowGraphOf(tested).blocks.map((block, number) => narrower.narrowBlock(block, number)));
    if (tested === fn && !narrower.hasGained) return { fn };
    const narrowed = withoutDeadCode(mapBlocks(fn, ({ name }) => lookup(blocks, name)));
    return { fn: narrowed, hints: boundsAtHeaders(fn, ranges) };
  },
};

class Narrower {
  /** Whether any operation or parameter got narrower; moving casts about is no gain. */
  hasGained = false;
  private readonly widths: Widths;
  private readonly emitter: Emitter;
  private readonly standIns = new Map<string, { bits: Operand; extension: Extension }>();

  constructor(
    private readonly fn: SsaFunction,
    private readonly ranges: Ranges,
  ) {
    this.widths = new Widths(fn, ranges);
    this.emitter = new Emitter(namesFor(fn));
  }

  narrowBlock(block: Block, number: number): Block {
    const parameters = block.parameters.map((parameter) => {
      const { width, extension } = this.widths.formOf(parameter);
      const bits = value(parameter.name, width);
      this.hasGained ||= width < parameter.width;
      this.standIns.set(parameter.name, { bits, extension });
      return bits;
    });
    for (const instruction of block.instructions) {
      this.emitter.location = instruction.location;
      if (instruction.kind === 'compute') this.narrowCompute(instruction, number);
      else this.keepWhole(instruction);
    }
    const { terminator } = block;
    const narrowed =
      terminator.kind === 'branch'
        ? mapEdges(
            { ...terminator, cases: terminator.cases.map((arm) => ({ ...arm, condition: this.low(arm.condition) })) },
            ({ target, args }) => {
              const receivers = blockNamed(this.fn, target).parameters;
              return { target, args: args.map((arg, at) => this.low(arg, this.widths.formOf(receivers[at]).width)) };
            },
          )
        : mapTerminatorOperands(terminator, (operand) => this.low(operand));
    return { ...block, parameters, instructions: this.emitter.take(), terminator: narrowed };
  }

  /** The low `width` bits of an old operand. */
  private low(operand: Operand, width = operand.width): Operand {
    const standIn = operand.kind === 'value' ? this.standIns.get(operand.name) : undefined;
    return this.emitter.resize(standIn?.bits ?? operand, width, standIn?.extension);
  }

  private keepWhole(instruction: Instruction): void {
    this.emitter.emit(mapOperands(instruction, (operand) => this.low(operand)));
    if (instruction.kind === 'read') this.standFor(instruction.result, instruction.result, 'zext');
  }

  private narrowCompute(compute: Compute, block: number): void {
    const { result } = compute;
    const known = this.ranges.constantOf(result);
    if (known) {
      this.hasGained = true;
      this.standIns.set(result.name, { bits: known, extension: 'zext' });
      return;
    }
    const { operator, operandWidths, result: form } = this.widths.planOf(compute, block);
    const args = compute.args.map((arg, position) => this.low(arg, operandWidths[position]));
    if (operator === 'copy') {
      this.standFor(result, args[0], form.extension);
      return;
    }
    this.hasGained ||= args.some((arg, at) => arg.kind === 'value' && arg.width < compute.args[at].width);
    // A division is exact in all its bits, and the validator compares it by its operands only under its old name.
    const keepsName = form.width <= this.widths.formOf(result).width || DIVISIONS.includes(operator);
    const bits = keepsName ? value(result.name, form.width) : this.emitter.fresh(form.width);
    this.emitter.emit({ ...compute, operator, args, result: bits });
    this.standFor(result, bits, form.extension, !keepsName);
  }

  /** Records that `bits`, cut or extended, gives the old value. A cut takes the old name if that is still free. */
  private standFor(old: Value, bits: Operand, extension: Extension, isNameFree = false): void {
    const form = this.widths.formOf(old);
    let kept = bits;
    if (bits.width > form.width && bits.kind === 'value') {
      const result = isNameFree ? value(old.name, form.width) : this.emitter.fresh(form.width, old.name);
      this.emitter.emit({ kind: 'compute', operator: 'trunc', args: [bits], result });
      kept = result;
    }
    this.standIns.set(old.name, { bits: kept, extension: kept.width >= form.width ? form.extension : extension });
  }
}

/** All that is known of the values that live across each loop header, which together is inductive. */
export function boundsAtHeaders(fn: SsaFunction, ranges: Ranges): Hints {
  const values = byName(valuesOf(fn));
  const invariants = new Map<string, Invariant[]>();
  for (const header of cycleHeadersOf(fn)) {
    const live = [...livenessOf(fn).liveIn(header)].map((name) => lookup(values, name));
    const bounds = [...blockNamed(fn, header).parameters, ...live].flatMap((variable): Invariant[] => {
      const interval = ranges.at(variable, flowGraphOf(fn).numberOf(header));
      const stride = ranges.strideOf(variable);
      return isEverything(interval, variable.width)
        ? []
        : [{ kind: 'bounds', variable: variable.name, ...interval, stride }];
    });
    invariants.set(header, bounds);
  }
  return { invariants };
}
