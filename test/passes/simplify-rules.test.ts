import { describe, expect, it } from 'vitest';
import { evidentBits, type KnownBits, resultBits } from '../../compiler/analysis/known-bits.js';
import { Emitter } from '../../compiler/ir/emitter.js';
import type { Compute } from '../../compiler/ir/instruction.js';
import { constant, type Operand, operandKey, value } from '../../compiler/ir/operand.js';
import { fitsShape, type Shape } from '../../compiler/ir/operator-definition.js';
import { isFloatOperator } from '../../compiler/ir/float-operators.js';
import { OPERATORS } from '../../compiler/ir/operators.js';
import { RULES } from '../../compiler/passes/simplify/index.js';
import { LOWERING_RULES } from '../../compiler/passes/simplify/lowering.js';
import { applyRule, type Context, type Pattern } from '../../compiler/passes/simplify/rule.js';
import { lookup, obtain } from '../../compiler/support/collections.js';
import { NameSupply } from '../../compiler/support/names.js';
import { Random } from './random-program.js';

const WIDTHS = [1, 1, 2, 3, 4, 5, 8, 72];

/** Builds random code of a pattern's shape, and applies no rule of its own, so that one rule is tested alone. */
class Instance extends Emitter implements Context {
  private readonly letters = new Map<string, Operand>();
  private readonly inputs: Operand[] = [];

  constructor(private readonly random: Random) {
    super(new NameSupply());
  }

  definitionOf(operand: Operand): Compute | undefined {
    return this.instructions.filter((one) => one.kind === 'compute').find(({ result }) => result === operand);
  }

  bitsOf(operand: Operand): KnownBits {
    const definition = this.definitionOf(operand);
    return definition ? resultBits(definition, operand.width, (arg) => this.bitsOf(arg)) : evidentBits(operand);
  }

  isUsedOnce(): boolean {
    return true;
  }

  /** Nothing where the widths that were drawn do not fit. */
  of(pattern: Pattern, width: number): Operand | undefined {
    const { random } = this;
    if (pattern.kind === 'number') return constant(pattern.value, width);
    if (pattern.kind === 'letter') {
      const create = (): Operand => (pattern.isConstant ? constant(random.bits(width), width) : this.unknown(width));
      const operand = obtain(this.letters, pattern.name, create);
      return operand.width === width ? operand : undefined;
    }
    const operator = random.pick(pattern.operators.filter((one) => !isFloatOperator(one)));
    const { shape } = OPERATORS[operator];
    const widths = this.operandWidths(shape, width);
    const args = pattern.args.flatMap((arg, position) => this.of(arg, widths[position]) ?? []);
    if (args.length < widths.length || !fitsShape(shape, widths, width)) return undefined;
    const result = this.fresh(width);
    this.emit({ kind: 'compute', operator, args, result });
    return result;
  }

  /** The values of the operands, for one random choice of the inputs. */
  sample(operands: readonly Operand[]): bigint[] {
    const values = new Map(this.inputs.map((input) => [operandKey(input), this.random.bits(input.width)]));
    const valueOf = (one: Operand): bigint => (one.kind === 'constant' ? one.value : lookup(values, operandKey(one)));
    for (const { operator, args, result } of this.instructions.filter((one) => one.kind === 'compute')) {
      const widths = args.map((arg) => arg.width);
      if (!fitsShape(OPERATORS[operator].shape, widths, result.width)) throw new Error(`ill-formed ${operator}`);
      values.set(operandKey(result), OPERATORS[operator].evaluate(args.map(valueOf), widths, result.width));
    }
    return operands.map(valueOf);
  }

  private operandWidths(shape: Shape, width: number): number[] {
    const other = this.random.pick(WIDTHS);
    if (shape === 'select') return [1, width, width];
    if (shape === 'comparison') return [other, other];
    if (shape === 'binary') return [width, width];
    if (shape === 'shift') return [width, this.random.pick([width, other])];
    return [shape === 'unary' ? width : other];
  }

  /** Often with known bits, which many rules ask for. */
  private unknown(width: number): Operand {
    const input = value(this.names.fresh('input'), width);
    this.inputs.push(input);
    if (this.random.below(2) === 0) return input;
    const operator = this.random.pick(['and', 'and', 'or', 'shl', 'lshr', 'mul'] as const);
    const scaled = this.binary(operator, input, this.random.bits(width));
    return this.random.below(3) === 0 ? this.binary('add', scaled, this.random.bits(width)) : scaled;
  }
}

describe('each rule of simplify', () => {
  it.each([...RULES, ...LOWERING_RULES].map((rule) => [rule.text, rule] as const))('%s keeps the value', (_, rule) => {
    const random = new Random(7);
    let applied = 0;
    for (let attempt = 0; attempt < 20_000 && applied < 120; attempt++) {
      const instance = new Instance(random);
      const before = instance.of(rule.pattern, random.pick(WIDTHS));
      const operation = before && instance.definitionOf(before);
      const after = operation && applyRule(rule, operation, before.width, instance);
      if (!after) continue;
      applied++;
      const samples = Array.from({ length: 12 }, () => instance.sample([before, after]));
      expect({ width: after.width, wrong: samples.filter(([a, b]) => a !== b) }).toEqual({
        width: before.width,
        wrong: [],
      });
    }
    expect(applied).toBeGreaterThan(0);
  });
});
