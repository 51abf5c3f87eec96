/**
 * Computes a field of an address, such as the index of a word, from what the address was made of. Bits 2 and up of
 * `base + 4*i + 8` are `i + 2`, and later passes can do far more with that than with a shift of a sum.
 *
 * A right shift passes through a sum where one side is zero in all the bits that are shifted out, for then nothing
 * carries out of them. This follows from the instructions alone, so the validator needs no invariant to see it.
 */
import { type Definitions, definitionsOf } from '../analysis/uses.js';
import { Emitter } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Compute, type Instruction, resultOf } from '../ir/instruction.js';
import { type Constant, constant, isConstant, type Operand, sameOperand, type Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import type { SsaFunction } from '../ir/program.js';
import { mapBlocks } from '../ir/traverse.js';
import { ones, signed, trailingZeros } from '../support/bits.js';
import { obtain } from '../support/collections.js';
import type { NameSupply } from '../support/names.js';

/** Past this many steps from an address, the shift stays where it is. */
const DEEPEST = 64;

/** `width` bits, from bit `low` up. */
export interface Field {
  readonly low: number;
  readonly width: number;
}

/** The lowest `count` bits of a value are those of `bits`. */
interface LowBits {
  readonly count: number;
  readonly bits: bigint;
}

const NONE_KNOWN: LowBits = { count: 0, bits: 0n };

export class AddressBits {
  private readonly definitions: Definitions;
  private readonly lowBits = new Map<string, LowBits>();
  private readonly computed = new Map<string, Operand>();
  /** The new instructions, each after the definition of the value that it stands for, and so as far out of loops. */
  private readonly followers = new Map<string, Emitter>();
  /** For the addresses of externals, which have no definition to follow. */
  private readonly prologue: Emitter;

  /** `standIn` may offer, for a value that no operator computes, another that holds just its field. */
  constructor(
    fn: SsaFunction,
    private readonly names: NameSupply,
    private readonly standIn: (value: Value, field: Field) => Operand | undefined = () => undefined,
  ) {
    this.definitions = definitionsOf(fn);
    this.prologue = new Emitter(names);
    for (const { instructions } of flowGraphOf(fn).blocks)
      for (const instruction of instructions)
        if (instruction.kind === 'compute') this.lowBits.set(instruction.result.name, this.deriveLowBits(instruction));
  }

  /**
   * The field of `address`. The last cut is made by `user`, at the place of use, if given: made in a loop's header,
   * it would be carried in a register of its own once the loop is rotated.
   */
  field(address: Operand, field: Field, user?: Emitter): Operand {
    if (address.kind === 'symbol') return (user ?? this.prologue).slice(address, field.low, field.width);
    const { count, bits } = this.lowBitsOf(address);
    if (address.kind === 'constant' || field.low + field.width <= count)
      return constant(bits >> BigInt(field.low), field.width);
    return (user ?? this.follower(address)).resize(this.shift(address, field, 0), field.width);
  }

  /** Whether `field` knows a better way than to cut the bits out of `address`. */
  improves(address: Value, field: Field): boolean {
    return this.simpler(address, field, 0) !== undefined;
  }

  /** `fn`, in which values must have kept their names, with the instructions that compute the fields. */
  insertInto(fn: SsaFunction): SsaFunction {
    const after = (value: Value | undefined): Instruction[] =>
      (value && this.followers.get(value.name)?.instructions) ?? [];
    return mapBlocks(fn, (block) => ({
      ...block,
      instructions: [
        ...(block === fn.blocks[0] ? this.prologue.instructions : []),
        ...(block === fn.blocks[0] ? fn.parameters : block.parameters).flatMap(after),
        ...block.instructions.flatMap((instruction) => [instruction, ...after(resultOf(instruction))]),
      ],
    }));
  }

  private follower(value: Value): Emitter {
    return obtain(this.followers, value.name, () => {
      const emitter = new Emitter(this.names);
      emitter.location = this.definitions(value)?.location;
      return emitter;
    });
  }

  /** A value whose lowest bits are the field; any above it may be anything. */
  private shift(operand: Value | Constant, field: Field, depth: number): Operand {
    if (operand.kind === 'constant') return shiftConstant(operand, field);
    return obtain(this.computed, `shift ${field.low} ${field.width} ${operand.name}`, () => {
      const simpler = this.simpler(operand, field, depth);
      return simpler ?? (field.low === 0 ? operand : this.follower(operand).binary('lshr', operand, field.low));
    });
  }

  /** As `shift`, but nothing where there is no better way than to shift the value itself. */
  private simpler(operand: Operand, field: Field, depth: number): Operand | undefined {
    if (operand.kind !== 'value') return undefined;
    const key = `simpler ${field.low} ${field.width} ${operand.name}`;
    const found = obtain(this.computed, key, () => {
      const definition = this.definitions(operand);
      if (definition) return (depth < DEEPEST && this.shiftThrough(definition, field, depth + 1)) || operand;
      return this.standIn(operand, field) ?? operand;
    });
    return sameOperand(found, operand) ? undefined : found;
  }

  private shiftThrough({ operator, args, result }: Compute, field: Field, depth: number): Operand | undefined {
    if (!args.every((arg) => arg.kind !== 'symbol')) return undefined;
    const [left, right] = args;
    const emitter = this.follower(result);
    const shift = (operand: Value | Constant, low = field.low): Operand =>
      this.shift(operand, { ...field, low }, depth);
    if (operator === 'copy') return shift(left);
    if (operator === 'lshr' && right.kind === 'constant' && right.value <= result.width - field.low - field.width)
      return this.simpler(left, { ...field, low: field.low + Number(right.value) }, depth);
    if (operator === 'add' || operator === 'sub') {
      const carries = this.zerosOf(right) < field.low && (operator === 'sub' || this.zerosOf(left) < field.low);
      if (carries) return undefined;
      const vanishes = (arg: Operand): boolean => arg.kind === 'constant' && isConstant(shiftConstant(arg, field), 0n);
      if (field.low === 0 && !args.some((arg) => vanishes(arg) || this.simpler(arg, field, depth))) return undefined;
      const [a, b] = [shift(left), shift(right)];
      if (isConstant(b, 0n)) return a;
      if (isConstant(a, 0n) && operator === 'add') return b;
      const width = Math.min(a.width, b.width);
      return emitter.binary(operator, emitter.resize(a, width), emitter.resize(b, width));
    }
    const product = productOf(operator, args);
    if (!product || field.low === 0) return undefined;
    const taken = Math.min(field.low, trailingZeros(product.factor));
    const factor = signed(product.factor, result.width) >> BigInt(taken);
    if (factor !== 1n && this.zerosOf(product.operand) < field.low - taken) return undefined;
    const rest = taken === field.low ? product.operand : shift(product.operand, field.low - taken);
    return factor === 1n ? rest : emitter.binary('mul', rest, factor);
  }

  private lowBitsOf(operand: Operand): LowBits {
    if (operand.kind === 'constant') return { count: operand.width, bits: operand.value };
    return (operand.kind === 'value' && this.lowBits.get(operand.name)) || NONE_KNOWN;
  }

  private zerosOf(operand: Operand): number {
    const { count, bits } = this.lowBitsOf(operand);
    return bits === 0n ? count : trailingZeros(bits);
  }

  private deriveLowBits({ operator, args, result }: Compute): LowBits {
    const known = (count: number, bits: bigint): LowBits => ({ count, bits: bits & ones(count) });
    const [a, b] = args.map((arg) => this.lowBitsOf(arg));
    if (operator === 'copy') return a;
    if (operator === 'add') return known(Math.min(a.count, b.count), a.bits + b.bits);
    if (operator === 'sub') return known(Math.min(a.count, b.count), a.bits - b.bits);
    const product = productOf(operator, args);
    if (!product) return NONE_KNOWN;
    const { count, bits } = this.lowBitsOf(product.operand);
    return known(Math.min(result.width, count + trailingZeros(product.factor)), bits * product.factor);
  }
}

/** A multiplication by a constant other than zero, however it is written. */
function productOf<T extends Operand>(
  operator: Operator,
  [left, right]: readonly T[],
): { operand: T; factor: bigint } | undefined {
  if (operator === 'shl' && right.kind === 'constant' && right.value < left.width)
    return { operand: left, factor: 1n << right.value };
  if (operator !== 'mul') return undefined;
  const [operand, factor]: [T, Operand] = left.kind === 'constant' ? [right, left] : [left, right];
  return factor.kind === 'constant' && factor.value !== 0n ? { operand, factor: factor.value } : undefined;
}

/** A small distance keeps its sign; the start of a window becomes zero. */
function shiftConstant({ value, width }: Constant, field: Field): Constant {
  const distance = signed(value, width) >> BigInt(field.low);
  return constant(distance >= -ones(field.width) && distance < 0n ? distance : distance & ones(field.width), width);
}
