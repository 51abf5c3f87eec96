/**
 * Work that the arms of a region can share once they stand in one block: equal operations are done once, and reads
 * that exclude each other take turns at one port, under a selected index.
 */
import type { Emitter } from '../../ir/emitter.js';
import { assign, type Instruction, mapOperands, operandsOf, type Read, resultOf } from '../../ir/instruction.js';
import { type Operand, operandKey, type Value } from '../../ir/operand.js';
import { resolve } from '../../ir/traverse.js';
import { obtain } from '../../support/collections.js';
import { operationKey } from '../number-values.js';
import type { Predicates } from './predicates.js';
import type { Region } from './region.js';

/** A read, and the blocks that it serves. */
interface SharedRead {
  read: Read;
  readonly blocks: number[];
}

export class SharedWork {
  private readonly replacements = new Map<string, Operand>();
  private readonly stages = new Map<string, number>();
  private readonly kinds = new Map<string, string>();
  private readonly computed = new Map<string, Value>();
  /** For each object, by index, its reads since the last thing that could change it. */
  private readonly current = new Map<string, Map<string, SharedRead>>();
  private readonly periods: Map<string, SharedRead>[] = [];

  constructor(
    private readonly region: Region,
    private readonly emitter: Emitter,
  ) {}

  firstEqual(operand: Operand): Operand {
    return resolve(operand, this.replacements);
  }

  /** How many reads, one after another, the value waits for. */
  stageOf(operand: Operand): number {
    return this.stages.get(operandKey(this.firstEqual(operand))) ?? 0;
  }

  /** The same for values that one operator computes from the same first operand. */
  kindOf(operand: Operand): string {
    const key = operandKey(this.firstEqual(operand));
    return this.kinds.get(key) ?? key;
  }

  /** The instruction in terms of the first of each set of equal values. */
  renamed(instruction: Instruction): Instruction {
    return mapOperands(instruction, (operand) => this.firstEqual(operand));
  }

  emit(instruction: Instruction, block: number): void {
    const earlier = this.earlierResult(instruction, block);
    const result = resultOf(instruction);
    if (result) this.describe(result, instruction);
    if (!earlier || !result || earlier === result) this.emitter.emit(instruction);
    else {
      this.replacements.set(result.name, earlier);
      this.emitter.emit(assign(result, earlier));
    }
  }

  private describe(result: Value, instruction: Instruction): void {
    const operands = operandsOf(instruction);
    const start = operands.reduce((latest, operand) => Math.max(latest, this.stageOf(operand)), 0);
    this.stages.set(operandKey(result), instruction.kind === 'compute' ? start : start + 1);
    if (instruction.kind === 'compute')
      this.kinds.set(operandKey(result), `${instruction.operator} ${operandKey(operands[0])}`);
  }

  private earlierResult(instruction: Instruction, block: number): Value | undefined {
    if (instruction.kind === 'compute') {
      const { operator, args, result } = instruction;
      return obtain(this.computed, operationKey(operator, args, result.width), () => result);
    }
    if (instruction.kind === 'call') this.current.clear();
    if (instruction.kind !== 'read' && instruction.kind !== 'write') return undefined;
    if (instruction.kind === 'write' || instruction.volatile) {
      this.current.delete(instruction.object);
      return undefined;
    }
    const reads = obtain(this.current, instruction.object, () => this.periods[this.periods.push(new Map()) - 1]);
    const shared = obtain(reads, operandKey(instruction.index), () => ({ read: instruction, blocks: [] }));
    shared.blocks.push(block);
    return shared.read.result;
  }

  /** To be called once all the code is emitted. */
  mergeExclusiveReads(predicates: Predicates, isRam: (object: string) => boolean): void {
    const { region } = this;
    const excludes = (a: SharedRead, b: SharedRead): boolean =>
      a.blocks.every((x) => b.blocks.every((y) => !region.mayPrecede(x, y) && !region.mayPrecede(y, x)));
    for (const period of this.periods) {
      const kept: SharedRead[] = [];
      for (const later of period.values())
        if (
          !isRam(later.read.object) ||
          !kept.some((one) => excludes(one, later) && this.merge(one, later, predicates))
        )
          kept.push(later);
    }
  }

  /** Has the earlier read serve the later one's blocks too, if their condition and index can be computed in time. */
  private merge(earlier: SharedRead, later: SharedRead, predicates: Predicates): boolean {
    const { emitter } = this;
    const given = predicates.commonDominator([...earlier.blocks, ...later.blocks]);
    const condition = predicates.any(later.blocks.map((block) => predicates.ofBlock(block, given)));
    const index = emitter.select(condition, later.read.index, earlier.read.index);

    const code = emitter.instructions;
    const positionOf = ({ read }: SharedRead): number => code.findIndex((one) => resultOf(one) === read.result);
    const start = positionOf(earlier);
    const needed = new Set([operandKey(index)]);
    const isNeeded = (instruction: Instruction): boolean => {
      const result = resultOf(instruction);
      return result !== undefined && needed.has(operandKey(result));
    };
    for (const instruction of code.slice(start).reverse()) {
      if (!isNeeded(instruction)) continue;
      if (instruction.kind !== 'compute') return false;
      for (const operand of operandsOf(instruction)) needed.add(operandKey(operand));
    }
    earlier.read = { ...earlier.read, index };
    earlier.blocks.push(...later.blocks);
    const rest = code.with(positionOf(later), assign(later.read.result, earlier.read.result)).slice(start + 1);
    const waiting = rest.filter((instruction) => !isNeeded(instruction));
    emitter.instructions = [...code.slice(0, start), ...rest.filter(isNeeded), earlier.read, ...waiting];
    return true;
  }
}
