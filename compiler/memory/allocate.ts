/**
 * Turns each access through a pointer into accesses to the words of single objects, so that every object can be a
 * memory of its own. Only accesses to outside memory stay, in pieces that fit the bus.
 *
 *     %o = mul %i, 4                      %index: i4 = trunc %i
 *     %p = add 0xf0000040, %o        ⇒    %x = read @a[%index]
 *     %x = load %p in @a
 *
 * What an access means is defined apart from this pass, by the FSMD view, against which the pass is proved.
 */
import { definitionsOf, useCountsOf } from '../analysis/uses.js';
import { Emitter } from '../ir/emitter.js';
import { type Instruction, type Load, resultOf, type Store } from '../ir/instruction.js';
import { indexWidth, type MemoryObject, OUTSIDE, windowBits, wordCount, wordWidth } from '../ir/memory-object.js';
import { constant, isConstant, type Operand, POINTER_WIDTH, TRUE, type Value } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, mapBlocks, namesFor, objectNamed, valuesOf } from '../ir/traverse.js';
import { ceilLog2, ones } from '../support/bits.js';
import { lookup } from '../support/collections.js';
import { AddressBits } from './address-bits.js';

/** A function pass, and the one that is not optional. */
export const allocateMemory = {
  scope: 'function',
  name: 'allocate-memory',
  run: (fn: SsaFunction, program: Program): { fn: SsaFunction } => ({
    fn: instructionsOf(fn).every(isAllocated) ? fn : new Allocator(fn, program).run(),
  }),
} as const;

const BUS_WIDTH = 32;

type Access = Load | Store;

function widthOf(access: Access): number {
  return (access.kind === 'load' ? access.result : access.value).width;
}

function isAllocated(instruction: Instruction): boolean {
  if (instruction.kind !== 'load' && instruction.kind !== 'store') return instruction.kind !== 'unset';
  return instruction.targets[0] === OUTSIDE && widthOf(instruction) <= BUS_WIDTH;
}

/** Drops the address arithmetic that the indices have made needless, since at -O0 no later pass would. */
function withoutOrphans(fn: SsaFunction): SsaFunction {
  const definitions = definitionsOf(fn);
  const uses = new Map(useCountsOf(fn));
  const dropped = new Set<Instruction>();
  const pending: Operand[] = valuesOf(fn);
  for (const operand of pending) {
    const definition = definitions(operand);
    if (!definition || uses.get(definition.result.name) || dropped.has(definition)) continue;
    dropped.add(definition);
    for (const arg of definition.args) {
      if (arg.kind === 'value') uses.set(arg.name, lookup(uses, arg.name) - 1);
      pending.push(arg);
    }
  }
  return mapBlocks(fn, (block) => ({ ...block, instructions: block.instructions.filter((i) => !dropped.has(i)) }));
}

class Allocator {
  private readonly emitter: Emitter;
  private readonly addresses: AddressBits;

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
  ) {
    this.emitter = new Emitter(namesFor(fn));
    this.addresses = new AddressBits(fn, this.emitter.names);
  }

  run(): SsaFunction {
    const allocated = mapBlocks(this.fn, (block) => ({
      ...block,
      instructions: block.instructions.flatMap((instruction) => {
        if (isAllocated(instruction)) return [instruction];
        return instruction.kind === 'load' || instruction.kind === 'store' ? this.allocate(instruction) : [];
      }),
    }));
    return withoutOrphans(this.addresses.insertInto(allocated));
  }

  private allocate(access: Access): Instruction[] {
    const { emitter } = this;
    emitter.location = access.location;
    const objects = access.targets.map((name) => (name === OUTSIDE ? undefined : objectNamed(this.program, name)));
    const tests = objects.slice(0, -1).map((object) => (object ? this.isWithin(access.address, object) : TRUE));
    // Reading a word that is not wanted does no harm, so most reads need not wait for the tests.
    const guarded = access.kind === 'store' || access.volatile;
    const isLast = (): Operand => tests.reduceRight((others, test) => emitter.both(emitter.not(test), others), TRUE);
    const parts = objects.map((object, position) => {
      const predicate = guarded || !object ? emitter.both(access.predicate, tests.at(position) ?? isLast()) : TRUE;
      if (access.kind === 'load') return object ? this.read(access, object, predicate) : this.load(access, predicate);
      if (object) this.write(access, object, predicate);
      else this.store(access, predicate);
      return access.value;
    });
    if (access.kind === 'store') return emitter.take();
    const zero = constant(0, access.result.width);
    const chosen = tests.reduceRight(
      (others, test, at) => emitter.select(test, parts[at], others),
      parts.at(-1) ?? zero,
    );
    return this.define(access.result, emitter.select(access.predicate, chosen, zero));
  }

  /** The instructions so far, with `operand` under the name of `result`. */
  private define(result: Value, operand: Operand): Instruction[] {
    const { instructions } = this.emitter;
    const last = instructions.at(-1);
    if (last && 'result' in last && resultOf(last) === operand)
      instructions[instructions.length - 1] = { ...last, result };
    else this.emitter.emit({ kind: 'compute', result, operator: 'copy', args: [operand] });
    return this.emitter.take();
  }

  private isWithin(address: Operand, object: MemoryObject): Operand {
    const bits = windowBits(object);
    const window = this.emitter.slice(address, bits, POINTER_WIDTH - bits);
    return this.emitter.binary('eq', window, object.address / 2 ** bits);
  }

  private indexInto(object: MemoryObject, address: Operand): Operand {
    if (wordCount(object) === 1) return constant(0, 1);
    return this.addresses.field(address, { low: ceilLog2(object.wordBytes), width: indexWidth(object) }, this.emitter);
  }

  /** Where in its word an access lies, in bytes or in bits. */
  private placeInWord(access: Access, object: MemoryObject, unitsPerByte: 1 | 8): Operand {
    const low = ceilLog2(widthOf(access) / 8);
    const lane = { low, width: ceilLog2(object.wordBytes) - low };
    if (lane.width === 0) return constant(0, 1);
    const scale = low + ceilLog2(unitsPerByte);
    return this.shift(
      'shl',
      this.emitter.resize(this.addresses.field(access.address, lane, this.emitter), lane.width + scale),
      constant(scale, 8),
    );
  }

  private shift(operator: 'shl' | 'lshr', operand: Operand, amount: Operand): Operand {
    if (isConstant(amount, 0n)) return operand;
    return this.emitter.binary(operator, operand, amount.kind === 'constant' ? amount.value : amount);
  }

  private read(access: Load, object: MemoryObject, predicate: Operand): Operand {
    const result = this.emitter.fresh(wordWidth(object), object.name);
    const index = this.indexInto(object, access.address);
    const bit = this.placeInWord(access, object, 8);
    this.emitter.emit({ kind: 'read', result, object: object.name, index, volatile: access.volatile, predicate });
    return this.emitter.resize(this.shift('lshr', result, bit), access.result.width);
  }

  private write(access: Store, object: MemoryObject, predicate: Operand): void {
    const { emitter } = this;
    const { width } = access.value;
    const value = this.shift(
      'shl',
      emitter.resize(access.value, wordWidth(object)),
      this.placeInWord(access, object, 8),
    );
    const mask = this.shift('shl', constant(ones(width / 8), object.wordBytes), this.placeInWord(access, object, 1));
    const index = this.indexInto(object, access.address);
    emitter.emit({ kind: 'write', object: object.name, index, value, mask, volatile: access.volatile, predicate });
  }

  private load(access: Load, predicate: Operand): Operand {
    const { emitter } = this;
    const { width, name } = access.result;
    const piece = (address: Operand): Operand => {
      const result = emitter.fresh(Math.min(width, BUS_WIDTH), name);
      emitter.emit({ ...access, result, address, targets: [OUTSIDE], predicate });
      return emitter.resize(result, width);
    };
    const low = piece(access.address);
    if (width <= BUS_WIDTH) return low;
    const high = piece(emitter.binary('add', access.address, BUS_WIDTH / 8));
    return emitter.binary('or', low, emitter.binary('shl', high, BUS_WIDTH));
  }

  private store(access: Store, predicate: Operand): void {
    const { emitter } = this;
    const piece = (address: Operand, low: number): void => {
      const value = emitter.slice(access.value, low, Math.min(access.value.width, BUS_WIDTH));
      emitter.emit({ ...access, address, value, targets: [OUTSIDE], predicate });
    };
    piece(access.address, 0);
    if (access.value.width > BUS_WIDTH) piece(emitter.binary('add', access.address, BUS_WIDTH / 8), BUS_WIDTH);
  }
}
