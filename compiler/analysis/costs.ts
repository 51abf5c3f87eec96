/**
 * Rough areas and delays of SSA instructions, for passes that must choose long before there is a schedule. Only
 * their proportions matter: a wrong figure here can make hardware larger or slower, but never wrong.
 */
import { flowGraphOf } from '../ir/flow-graph.js';
import { type Compute, type Instruction, operandsOf } from '../ir/instruction.js';
import { wordCount } from '../ir/memory-object.js';
import type { Constant, Operand } from '../ir/operand.js';
import { type Operator, OPERATORS } from '../ir/operators.js';
import type { Block, Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, objectNamed, terminatorOperands } from '../ir/traverse.js';
import { ceilLog2, signed } from '../support/bits.js';
import { memoize, obtain } from '../support/collections.js';

/** Operators that have a unit of their own, which a function shares: its latency, and how long it stays busy. */
const UNITS: Partial<Record<Operator, { readonly latency: number; readonly busy: number }>> = {
  udiv: { latency: 12, busy: 12 },
  urem: { latency: 12, busy: 12 },
  sdiv: { latency: 13, busy: 13 },
  srem: { latency: 13, busy: 13 },
  fadd: { latency: 2, busy: 1 },
  fsub: { latency: 2, busy: 1 },
  fmul: { latency: 3, busy: 1 },
  fdiv: { latency: 9, busy: 9 },
  fsqrt: { latency: 11, busy: 11 },
  fconvert: { latency: 2, busy: 1 },
  sitofp: { latency: 2, busy: 1 },
  uitofp: { latency: 2, busy: 1 },
  fptosi: { latency: 2, busy: 1 },
  fptoui: { latency: 2, busy: 1 },
};

/** A division by a constant needs no unit: it will be a multiplication. */
export function unitOf(instruction: Instruction): (typeof UNITS)[Operator] {
  if (instruction.kind !== 'compute') return undefined;
  const isByConstant = /div|rem/.test(instruction.operator) && instruction.args[1].kind === 'constant';
  return isByConstant && instruction.operator !== 'fdiv' ? undefined : UNITS[instruction.operator];
}

export function isSlow(instruction: Instruction): boolean {
  return unitOf(instruction) !== undefined;
}

/** Whether accesses to the object take a cycle and compete for ports, once `fn` has replaced its namesake. */
export function isRam(fn: SsaFunction, program: Program, name: string): boolean {
  if (wordCount(objectNamed(program, name)) === 1) return false;
  return indexedObjects(fn).has(name) || (indexers(program).get(name) ?? []).some((other) => other !== fn.name);
}

/** For each object, the functions that compute an index into it. */
const indexers = memoize((program: Program): ReadonlyMap<string, readonly string[]> => {
  const functions = new Map<string, string[]>();
  for (const fn of program.functions)
    for (const object of indexedObjects(fn)) obtain(functions, object, () => []).push(fn.name);
  return functions;
});

const indexedObjects = memoize(
  (fn: SsaFunction): ReadonlySet<string> =>
    new Set(instructionsOf(fn).flatMap((i) => ('object' in i && i.index.kind !== 'constant' ? i.object : []))),
);

/** In LUTs. Of a shared unit or a callee only the multiplexers in front count. */
export function areaOf(fn: SsaFunction, program: Program, blocks: readonly Block[] = fn.blocks): number {
  const needed = neededBits(fn);
  let area = 0;
  for (const { parameters, instructions } of blocks) {
    area += 2 + parameters.reduce((sum, { name }) => sum + (needed.get(name) ?? 0) / 2, 0);
    for (const instruction of instructions) area += instructionArea(fn, program, instruction);
  }
  return area;
}

function instructionArea(fn: SsaFunction, program: Program, instruction: Instruction): number {
  const multiplexed = operandsOf(instruction).reduce(
    (sum, { kind, width }) => sum + width / (kind === 'value' ? 2 : 8),
    0,
  );
  switch (instruction.kind) {
    case 'compute':
      return isSlow(instruction)
        ? multiplexed
        : operatorArea(instruction, neededBits(fn).get(instruction.result.name) ?? 0);
    case 'read':
      return isRam(fn, program, instruction.object) ? multiplexed : 0;
    case 'write':
    case 'load':
    case 'store':
    case 'call':
    case 'indirect-call':
      return multiplexed;
    case 'print':
    case 'probe':
    case 'unset':
      return 0;
  }
}

function operatorArea({ operator, args }: Compute, bits: number): number {
  const factor = args.find((arg) => arg.kind === 'constant');
  switch (operatorClass(operator)) {
    case 'wiring':
      return 0;
    case 'logic':
      return factor && operator !== 'select' ? 0 : bits / 2;
    case 'shift':
      return args[1].kind === 'constant' ? 0 : (bits * ceilLog2(args[0].width)) / 2;
    case 'sum':
      return factor ? bits / 3 : bits;
    case 'comparison':
      return args[0].width / (factor ? 8 : 2);
    case 'product':
      return operator === 'mul' && factor ? bits * Math.min(signedDigitCount(factor) - 1, 2) : bits;
  }
}

/** In nanoseconds on the faster target, for an operation that has no unit. */
export function delayOf(fn: SsaFunction, { operator, args, result }: Compute): number {
  const factor = args.find((arg) => arg.kind === 'constant');
  const sum = 0.8 + (neededBits(fn).get(result.name) ?? 0) / 32;
  switch (operatorClass(operator)) {
    case 'wiring':
      return 0;
    case 'logic':
      return factor && operator !== 'select' ? 0 : 0.4;
    case 'shift':
      return args[1].kind === 'constant' ? 0 : 2;
    case 'sum':
      return sum;
    case 'comparison':
      return factor ? 1 : 1.6;
    case 'product':
      return operator === 'mul' && factor ? sum * Math.min(ceilLog2(signedDigitCount(factor)), 2) : 3 * sum;
  }
}

/** Whether the instruction costs no logic: it only picks, pads or moves bits. */
export function isWiring(instruction: Instruction): boolean {
  if (instruction.kind !== 'compute') return false;
  const kind = operatorClass(instruction.operator);
  return kind === 'wiring' || (kind === 'shift' && instruction.args[1].kind === 'constant');
}

function operatorClass(operator: Operator): 'wiring' | 'logic' | 'shift' | 'sum' | 'comparison' | 'product' {
  if (['zext', 'sext', 'trunc', 'copy', 'inttoptr'].includes(operator)) return 'wiring';
  if (['and', 'or', 'xor', 'select'].includes(operator)) return 'logic';
  if (['add', 'sub', 'ptradd'].includes(operator)) return 'sum';
  const { shape } = OPERATORS[operator];
  return shape === 'shift' || shape === 'comparison' ? shape : 'product';
}

/** How many powers of two must be added or subtracted to make the constant. */
export function signedDigitCount(factor: Constant): number {
  const magnitude = signed(factor.value, factor.width) < 0n ? -signed(factor.value, factor.width) : factor.value;
  return ((3n * magnitude) ^ magnitude).toString(2).replaceAll('0', '').length;
}

/** How many low bits of each value are used, going by one backward sweep: subscripts will be narrowed to that. */
const neededBits = memoize((fn: SsaFunction): ReadonlyMap<string, number> => {
  const needed = new Map<string, number>();
  const need = (operand: Operand, bits = operand.width): void => {
    if (operand.kind === 'value')
      needed.set(operand.name, Math.max(needed.get(operand.name) ?? 0, Math.min(bits, operand.width)));
  };
  for (const block of flowGraphOf(fn).blocks.toReversed()) {
    for (const operand of terminatorOperands(block.terminator)) need(operand);
    for (const instruction of block.instructions.toReversed()) {
      const bits = instruction.kind === 'compute' ? bitsOfOperands(instruction, needed) : Infinity;
      for (const operand of operandsOf(instruction)) need(operand, bits);
    }
  }
  return needed;
});

function bitsOfOperands({ operator, args, result }: Compute, needed: ReadonlyMap<string, number>): number {
  const bits = needed.get(result.name) ?? 0;
  const kind = operatorClass(operator);
  if (kind === 'shift' && args[1].kind === 'constant') return bits + (operator === 'shl' ? 0 : Number(args[1].value));
  return kind === 'wiring' || kind === 'logic' || kind === 'sum' || operator === 'mul' ? bits : Infinity;
}
