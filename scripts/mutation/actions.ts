/** Faults planted in a straight run of instructions. Each keeps the widths in agreement, so the mutant still runs. */
import { type Instruction, mapOperands, operandsOf, resultOf } from '../../compiler/ir/instruction.js';
import { type Constant, constant, type Operand, TRUE, value } from '../../compiler/ir/operand.js';
import type { Operator } from '../../compiler/ir/operators.js';
import { ones } from '../../compiler/support/bits.js';
import type { Random } from '../../compiler/support/random.js';

/** Changes the run at one position; undefined where the fault does not fit there. */
export type RunFault = (run: readonly Instruction[], at: number, random: Random) => Instruction[] | undefined;

const SIBLINGS: readonly (readonly Operator[])[] = [
  ['add', 'sub', 'mul', 'and', 'or', 'xor'],
  ['udiv', 'urem'],
  ['sdiv', 'srem'],
  ['shl', 'lshr'],
  ['eq', 'ne'],
  ['ult', 'ule', 'ne'],
  ['slt', 'sle', 'ne'],
  ['fadd', 'fsub', 'fmul'],
  ['flt', 'fle'],
];
const SIGNED_PAIRS: readonly (readonly Operator[])[] = [
  ['zext', 'sext'],
  ['lshr', 'ashr'],
  ['ult', 'slt'],
  ['ule', 'sle'],
  ['udiv', 'sdiv'],
  ['urem', 'srem'],
];

export const RUN_FAULTS: Readonly<Record<string, RunFault>> = {
  operator: replacingOperator(SIBLINGS),
  sign: replacingOperator(SIGNED_PAIRS),
  constant: (run, at, random) => {
    const changed = replaceOperand(
      run[at],
      random,
      (operand) => operand.kind === 'constant' && nearby(operand, random),
    );
    return changed && run.with(at, changed);
  },
  'swapped operands': (run, at) => {
    const instruction = run[at];
    if (instruction.kind !== 'compute' || instruction.args.length < 2) return undefined;
    const [a, b] = instruction.args.slice(-2);
    return a.width === b.width
      ? run.with(at, { ...instruction, args: [...instruction.args.slice(0, -2), b, a] })
      : undefined;
  },
  width: (run, at, random) => {
    const instruction = run[at];
    const result = resultOf(instruction);
    if (!result || result.width < 2 || !('result' in instruction)) return undefined;
    const whole = value(`${result.name}-whole`, result.width);
    const kept = random.pick([result.width - 1, result.width >> 1, 1 + random.below(result.width - 1)]);
    const args = [whole, constant(ones(kept), result.width)];
    return run.toSpliced(at, 1, { ...instruction, result: whole }, { kind: 'compute', result, operator: 'and', args });
  },
  'lost predicate': (run, at) => {
    const instruction = run[at];
    const isGuarded =
      'predicate' in instruction && instruction.predicate.kind === 'value' && instruction.kind !== 'read';
    return isGuarded ? run.with(at, { ...instruction, predicate: TRUE }) : undefined;
  },
  'dropped store': (run, at) => (isStore(run[at]) ? run.toSpliced(at, 1) : undefined),
  'reordered store': (run, at, random) => {
    if (!isStore(run[at])) return undefined;
    const accesses = [...run.keys()].filter((other) => other > at && mayMeet(run[at], run[other]));
    return accesses.length > 0
      ? run.toSpliced(at, 1).toSpliced(random.pick(accesses.slice(0, 3)), 0, run[at])
      : undefined;
  },
  'moved over its dependence': (run, at) => {
    const used = operandsOf(run[at]).flatMap((operand) => (operand.kind === 'value' ? [operand.name] : []));
    const source = run.findLastIndex((other, position) => position < at && used.includes(resultOf(other)?.name ?? ''));
    return source < 0 ? undefined : run.toSpliced(at, 1).toSpliced(source, 0, run[at]);
  },
};

export function nearby(operand: Constant, random: Random): Constant {
  const flipped = operand.value ^ (1n << BigInt(random.below(operand.width)));
  return constant(random.pick([operand.value + 1n, operand.value - 1n, flipped]), operand.width);
}

/** Replaces one of the operands for which `replace` has a substitute. */
export function replaceOperand<T extends Instruction>(
  instruction: T,
  random: Random,
  replace: (operand: Operand) => Operand | false | undefined,
): T | undefined {
  if (instruction.kind === 'probe' || instruction.kind === 'unset') return undefined;
  const options = operandsOf(instruction).flatMap((operand, position) => {
    const substitute = replace(operand);
    return substitute ? [{ position, substitute }] : [];
  });
  if (options.length === 0) return undefined;
  const { position, substitute } = random.pick(options);
  let next = 0;
  return mapOperands(instruction, (operand) => (next++ === position ? substitute : operand)) as T;
}

function replacingOperator(families: readonly (readonly Operator[])[]): RunFault {
  return (run, at, random) => {
    const instruction = run[at];
    if (instruction.kind !== 'compute') return undefined;
    const family = families.find((operators) => operators.includes(instruction.operator));
    return (
      family &&
      run.with(at, { ...instruction, operator: random.pick(family.filter((other) => other !== instruction.operator)) })
    );
  };
}

function isStore({ kind }: Instruction): boolean {
  return kind === 'write' || kind === 'store';
}

function mayMeet(store: Instruction, other: Instruction): boolean {
  if (other.kind === 'call') return true;
  return 'object' in store
    ? 'object' in other && other.object === store.object
    : other.kind === 'load' || other.kind === 'store';
}
