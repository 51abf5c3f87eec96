/** Faults planted in the output of the steps that change a whole program, and have checkers of their own. */
import { initialWord, type MemoryObject, wordCount } from '../../compiler/ir/memory-object.js';
import type { Compute, Instruction } from '../../compiler/ir/instruction.js';
import type { Program, SsaFunction } from '../../compiler/ir/program.js';
import { functionNamed, objectNamed, valuesOf, withFunction } from '../../compiler/ir/traverse.js';
import { VerificationError, verifyFunction } from '../../compiler/ir/verifier.js';
import type { StorageResult } from '../../compiler/passes/pass.js';
import { writeBytes } from '../../compiler/support/bits.js';
import { byName } from '../../compiler/support/collections.js';
import type { Random } from '../../compiler/support/random.js';
import { RUN_FAULTS, type RunFault } from './actions.js';

const CONTENTS_SHARE = 0.05;
const PLACES_TRIED = 30;

interface Planted {
  readonly fault: string;
  readonly program: Program;
}

export function plantAnywhere(program: Program, random: Random): Planted | undefined {
  const [fault, plant] = random.pick(Object.entries(RUN_FAULTS));
  const fn = random.pick(program.functions);
  const number = random.below(fn.blocks.length);
  const { instructions } = fn.blocks[number];
  if (instructions.length === 0) return undefined;
  return withRun(fault, program, fn, number, plant(instructions, random.below(instructions.length), random));
}

/** Where objects have been narrowed or split into banks: in the new code, or in the contents. */
export function plantInLayout(
  old: Program,
  { program, certificate }: StorageResult,
  random: Random,
): Planted | undefined {
  const { banks, bits } = random.pick(certificate.layouts);
  if (random.chance(CONTENTS_SHARE)) {
    const bank = objectNamed(program, random.pick(banks));
    const objects = program.objects.map((object) => (object === bank ? withBitFlipped(bank, bits, random) : object));
    return { fault: 'initial word', program: { ...program, objects } };
  }
  const wrongBank: RunFault = (run, at) => {
    const access = run[at];
    return 'object' in access ? run.with(at, { ...access, object: random.pick(banks) }) : undefined;
  };
  const [fault, plant] = random.pick(Object.entries({ ...RUN_FAULTS, 'wrong bank': wrongBank }));
  const fn = functionNamed(program, random.pick([...certificate.functions.keys()]));
  const oldValues = byName(valuesOf(functionNamed(old, fn.name)));
  const isNew = (step: Instruction): boolean =>
    'object' in step
      ? banks.includes(step.object)
      : step.kind === 'compute' && (!oldValues.has(step.result.name) || isExtension(step));
  const sites = fn.blocks.flatMap((block, number) =>
    block.instructions.flatMap((step, at) => (isNew(step) ? { block, number, at } : [])),
  );
  for (let tried = 0; tried < Math.min(sites.length, PLACES_TRIED); tried++) {
    const { block, number, at } = random.pick(sites);
    const planted = withRun(fault, program, fn, number, plant(block.instructions, at, random));
    if (planted) return planted;
  }
  return undefined;
}

/** Nothing where the fault did not fit, or leaves the function malformed. */
function withRun(
  fault: string,
  program: Program,
  fn: SsaFunction,
  number: number,
  instructions: Instruction[] | undefined,
): Planted | undefined {
  if (!instructions) return undefined;
  const changed = { ...fn, blocks: fn.blocks.with(number, { ...fn.blocks[number], instructions }) };
  try {
    verifyFunction(changed, program);
  } catch (error) {
    if (error instanceof VerificationError) return undefined;
    throw error;
  }
  return { fault, program: withFunction(program, changed) };
}

/** What restores a narrow word takes over the old read's name. */
function isExtension({ operator }: Compute): boolean {
  return operator === 'zext' || operator === 'sext';
}

function withBitFlipped(object: MemoryObject, bits: number, random: Random): MemoryObject {
  const { wordBytes, size } = object;
  const initial = Uint8Array.from({ length: size }, (_, at) => object.initial[at] ?? 0);
  const index = random.below(Math.min(wordCount(object), size / wordBytes));
  writeBytes(initial, index * wordBytes, wordBytes, initialWord(object, index) ^ (1n << BigInt(random.below(bits))));
  return { ...object, initial };
}
