/** Estimates of how often the blocks of a region run, and of how many cycles a block takes. */
import { delayOf, isRam, unitOf } from '../../analysis/costs.js';
import { loopsOf } from '../../analysis/loops.js';
import { definitionsOf } from '../../analysis/uses.js';
import { type Instruction, isEvent, operandsOf, resultOf } from '../../ir/instruction.js';
import { type Operand, operandKey } from '../../ir/operand.js';
import type { Block, Program, SsaFunction } from '../../ir/program.js';
import { blockNamed, edgesOf, terminatorOperands } from '../../ir/traverse.js';
import { obtain } from '../../support/collections.js';
import type { Region } from './region.js';

/** For each block, the share of the head's runs that pass it. */
export function frequenciesOf(fn: SsaFunction, region: Region): number[] {
  const odds = region.blocks.map((block) => edgeOdds(fn, block));
  const frequencies = [1];
  for (const arcs of region.incoming.slice(1))
    frequencies.push(arcs.reduce((sum, { source, position }) => sum + frequencies[source] * odds[source][position], 0));
  return frequencies;
}

/** After Ball and Larus: traps are rare, loops are seldom left, and two values are seldom equal. */
function edgeOdds(fn: SsaFunction, { name, terminator }: Block): number[] {
  if (terminator.kind !== 'branch') return [];
  const loop = loopsOf(fn).innermostAt(name);
  const test = terminator.cases.length === 1 ? definitionsOf(fn)(terminator.cases[0].condition)?.operator : undefined;
  const weights = edgesOf(terminator).map(({ target }, position): number => {
    if (blockNamed(fn, target).terminator.kind === 'trap') return 0.01;
    if (loop && !loop.contains(target)) return 0.1;
    return test === (position === 0 ? 'eq' : 'ne') ? 0.5 : 1;
  });
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

export interface Cycles {
  /** From the block's start to its end. */
  readonly latency: number;
  /** What its busiest port or unit needs, however well iterations overlap. */
  readonly occupancy: number;
}

/** The share of a cycle that a word takes to leave a RAM. */
const RAM_OUTPUT = 0.3;
/** The share of a cycle that registers and routing leave for logic. */
const USABLE = 0.75;

/** Starts everything as soon as its operands and a port allow; times are in cycles, with fractions. */
export function estimateCycles(block: Block, fn: SsaFunction, program: Program, clockPeriod: number): Cycles {
  const ready = new Map<string, number>();
  const readyAt = (operands: readonly Operand[]): number =>
    operands.reduce((latest, operand) => Math.max(latest, ready.get(operandKey(operand)) ?? 0), 0);
  const busy = new Map<string, number[]>();
  const load = new Map<string, number>();
  /** Takes one of `capacity` places at a resource in each of `length` cycles, and gives the last of them. */
  const use = (resource: string, start: number, capacity: number, length = 1): number => {
    load.set(resource, (load.get(resource) ?? 0) + length / capacity);
    const taken = obtain(busy, resource, () => []);
    let cycle = Math.floor(start);
    for (let left = length; left > 0; left--) {
      while (taken[cycle] >= capacity) cycle++;
      taken[cycle] = (taken.at(cycle) ?? 0) + 1;
    }
    return cycle;
  };

  const finish = (instruction: Instruction): number => {
    const start = readyAt(operandsOf(instruction));
    switch (instruction.kind) {
      case 'compute': {
        const unit = unitOf(instruction);
        if (!unit) return start + delayOf(fn, instruction) / (USABLE * clockPeriod);
        return use(instruction.operator, start, 1, unit.busy) + 1 + unit.latency - unit.busy;
      }
      case 'read':
      case 'write': {
        const { kind, object } = instruction;
        if (!isRam(fn, program, object)) return start;
        const cycle = use(`@${object}`, Math.max(start, ready.get(`@${object}`) ?? 0), 2);
        if (kind === 'write') ready.set(`@${object}`, cycle + 1);
        return kind === 'read' ? cycle + 1 + RAM_OUTPUT : cycle + RAM_OUTPUT;
      }
      default:
        return isEvent(instruction) && instruction.kind !== 'print' ? use('outside', start, 1) + 1 : start;
    }
  };

  let end = 0;
  for (const instruction of block.instructions) {
    const time = finish(instruction);
    const result = resultOf(instruction);
    if (result) ready.set(operandKey(result), time);
    end = Math.max(end, time);
  }
  end = Math.max(end, readyAt(terminatorOperands(block.terminator)));
  const occupancy = [...load.values()].reduce((a, b) => Math.max(a, b), 1);
  return { latency: Math.max(1, Math.ceil(end)), occupancy: Math.ceil(occupancy) };
}
