/**
 * Checks a step that stores objects in banks or in fewer bits. The invariant is that each old word equals the word at
 * its place in the banks, extended. It holds of the initial contents, and each access keeps it if the run of
 * instructions in its place picks the right bank, index and bits. That is stated as assertions in the new function,
 * which the engine must prove for all arguments and any memory. All else must be unchanged.
 */
import type { Layout, Rearrangement } from '../fsmd/layout.js';
import { viewProgram } from '../fsmd/view.js';
import { Emitter } from '../ir/emitter.js';
import { type Instruction, operandsOf, type Read, resultOf, type Write } from '../ir/instruction.js';
import { initialWord, type MemoryObject, wordCount, wordWidth } from '../ir/memory-object.js';
import { constant, FALSE, isConstant, type Operand, sameOperand, TRUE } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { instructionsOf, namesFor, objectNamed, terminatorOperands, withFunction } from '../ir/traverse.js';
import { verifyProgram } from '../ir/verifier.js';
import { signed, unsigned } from '../support/bits.js';
import { byName } from '../support/collections.js';
import { demand, demandSame, faultOf } from './certificate-fault.js';
import { proveStep } from './index.js';
import type { Effort } from './prover/prover.js';
import { type Both, both } from './relation/relation.js';
import type { Verdict } from './verdict.js';

type Access = Read | Write;

/** Indices are worked on in this many bits, so that nothing wraps. */
const WIDE = 40;

export async function checkRearrangement(
  before: Program,
  after: Program,
  { layouts, functions }: Rearrangement,
  limits?: Partial<Effort>,
): Promise<Verdict> {
  const layoutOf = new Map(layouts.map((layout) => [layout.object, layout]));
  const claims: Both<SsaFunction>[] = [];
  const fault = faultOf(() => {
    verifyProgram(after);
    checkObjects(before, after, layouts);
    demand(before.functions.length === after.functions.length, 'the functions differ');
    before.functions.forEach((old, position) => {
      const runs = functions.get(old.name)?.runs ?? [];
      const claim = withAssertions(old, after.functions[position], after, layoutOf, [...runs]);
      if (runs.length > 0) claims.push(claim);
    });
  });
  if (fault !== undefined) return { verdict: 'unknown', reason: fault };

  for (const claim of claims) {
    const { name } = claim.after;
    const sides = both((side) => viewProgram(withFunction(after, claim[side])));
    const hints = { invariants: functions.get(name)?.bounds };
    const verdict = await proveStep(sides.before, sides.after, name, hints, limits);
    if (verdict.verdict !== 'proved')
      return { verdict: 'unknown', reason: `an access of '${name}' may miss its word or lose bits of it` };
  }
  return { verdict: 'proved' };
}

function checkObjects(before: Program, after: Program, layouts: readonly Layout[]): void {
  demandSame({ ...after, functions: [], objects: [] }, { ...before, functions: [], objects: [] }, 'the top differs');
  const [gone, added] = [layouts.map(({ object }) => object), layouts.flatMap(({ banks }) => banks)];
  demand(new Set(gone).size === gone.length && new Set(added).size === added.length, 'a name is given twice');
  const [old, fresh] = [byName(before.objects), byName(after.objects)];
  const kept = before.objects.filter(({ name }) => !gone.includes(name));
  demand(fresh.size === kept.length + added.length, 'the objects differ');
  for (const object of kept) {
    demand(!added.includes(object.name), `'${object.name}' is no new object`);
    demandSame(fresh.get(object.name), object, `'${object.name}' has changed`);
  }
  for (const layout of layouts) {
    const [object, banks] = [old.get(layout.object), layout.banks.map((name) => fresh.get(name))];
    demand(object && banks.every((bank) => bank !== undefined), `the layout of '${layout.object}' names no object`);
    checkBanks(object, banks, layout);
  }
}

function checkBanks(object: MemoryObject, banks: readonly MemoryObject[], layout: Layout): void {
  const { name, storage } = object;
  const { cuts, bits, extension } = layout;
  const counts = [bits, ...cuts.flatMap(({ stride, factor }) => [stride, factor])];
  demand(
    counts.every((count) => Number.isInteger(count) && count > 0 && count < 2 ** 32) &&
      banks.length === cuts.reduce((product, { factor }) => product * factor, 1) &&
      wordCount(object) > 1,
    `the layout of '${name}' is malformed`,
  );
  for (const each of [object, ...banks]) {
    const isPrivate = !each.open && each.parameter === undefined && each.relocations.length === 0;
    demand(isPrivate && each.storage === storage && bits <= wordWidth(each), `'${each.name}' does not fit its layout`);
  }
  for (let index = 0; index < wordCount(object); index++) {
    let [number, rest] = [0, index];
    for (const { stride, factor } of cuts) {
      number = number * factor + (Math.floor(rest / stride) % factor);
      rest = Math.floor(rest / stride / factor) * stride + (rest % stride);
    }
    demand(rest < wordCount(banks[number]), `word ${index} of '${name}' has no place`);
    const width = extension === 'unread' ? bits : wordWidth(object);
    const stored = (extension === 'sext' ? signed : unsigned)(initialWord(banks[number], rest), bits);
    demand(unsigned(stored - initialWord(object, index), width) === 0n, `word ${index} of '${name}' starts otherwise`);
  }
}

/**
 * The new function twice, with an event after each run: on one side it never happens, and on the other it happens if
 * the run is wrong. This uses up `runs`.
 */
function withAssertions(
  old: SsaFunction,
  fn: SsaFunction,
  after: Program,
  layoutOf: ReadonlyMap<string, Layout>,
  runs: number[],
): Both<SsaFunction> {
  const changed = `'${fn.name}' has changed elsewhere than in its accesses`;
  const locals = old.locals.flatMap((name) => layoutOf.get(name)?.banks ?? name);
  demandSame({ ...fn, blocks: fn.blocks.length }, { ...old, locals, blocks: old.blocks.length }, changed);
  checkUnreadBits(old, layoutOf);
  const emitter = new Emitter(namesFor(fn), 'check');
  const never = new Map<Instruction, Instruction>();
  const assert = (condition: Operand): void => {
    const failure = { kind: 'compute', result: emitter.fresh(1), operator: 'xor', args: [condition, TRUE] } as const;
    never.set(failure, { ...failure, args: [TRUE, TRUE] });
    emitter.instructions.push(failure, { kind: 'print', format: [], args: [], predicate: failure.result });
  };
  const blocks = old.blocks.map((block, position) => {
    const { instructions } = fn.blocks[position];
    demandSame({ ...fn.blocks[position], instructions: [] }, { ...block, instructions: [] }, changed);
    let next = 0;
    for (const instruction of block.instructions) {
      const reached = 'targets' in instruction ? instruction.targets : [];
      demand(!reached.some((target) => layoutOf.has(target)), `'${fn.name}' reaches a bank through a pointer`);
      const layout = 'object' in instruction ? layoutOf.get(instruction.object) : undefined;
      const length = layout ? (runs.shift() ?? 0) : 1;
      const run = instructions.slice(next, (next += length));
      demand(length > 0 && run.length === length, changed);
      emitter.instructions.push(...run);
      if (layout && 'object' in instruction) assert(isRight(instruction, run, layout, after, emitter));
      else demandSame(run[0], instruction, changed);
    }
    demand(next === instructions.length, changed);
    return { ...block, instructions: emitter.take() };
  });
  const met = blocks.map((block) => ({ ...block, instructions: block.instructions.map((i) => never.get(i) ?? i) }));
  return { before: { ...fn, blocks: met }, after: { ...fn, blocks } };
}

/** A word whose high bits are dropped may only be cut short. */
function checkUnreadBits(fn: SsaFunction, layoutOf: ReadonlyMap<string, Layout>): void {
  const kept = new Map<string, number>();
  for (const read of instructionsOf(fn).filter((instruction) => instruction.kind === 'read')) {
    const layout = layoutOf.get(read.object);
    if (layout?.extension === 'unread') kept.set(read.result.name, layout.bits);
  }
  const use = (operand: Operand, bits = operand.width): void =>
    demand(operand.kind !== 'value' || bits <= (kept.get(operand.name) ?? bits), `'${fn.name}' reads dropped bits`);
  for (const { instructions, terminator } of fn.blocks) {
    for (const operand of terminatorOperands(terminator)) use(operand);
    for (const step of instructions)
      for (const operand of operandsOf(step))
        use(operand, step.kind === 'compute' && step.operator === 'trunc' ? step.result.width : undefined);
  }
}

/** One bit: whether the run does to the banks what `old` did to the object. */
function isRight(old: Access, run: readonly Instruction[], layout: Layout, after: Program, emitter: Emitter): Operand {
  const fault = `an access to '${old.object}' is replaced by something else`;
  const accesses = run.filter((step) => step.kind !== 'compute');
  demand(!old.volatile && accesses.every((step): step is Access => step.kind === old.kind && !step.volatile), fault);
  demand(new Set(accesses.map(({ object }) => object)).size === accesses.length, fault);
  demand(old.kind === 'write' || run.some((step) => resultOf(step)?.name === old.result.name), fault);

  const equal = (a: Operand, b: Operand): Operand => emitter.binary('eq', a, b);
  const implies = (a: Operand, b: Operand): Operand => emitter.binary('or', emitter.not(a), b);
  const { number, rest } = placeOf(old.index, layout, emitter);
  const happens = old.kind === 'write' ? old.predicate : TRUE;
  const word = wordOf(old);
  const wanted = layout.extension === 'unread' ? emitter.resize(word, layout.bits) : word;
  let [isServed, isRightSoFar]: Operand[] = [FALSE, TRUE];
  for (const access of accesses) {
    demand(layout.banks.includes(access.object), fault);
    const isChosen = emitter.both(happens, equal(number, constant(layout.banks.indexOf(access.object), WIDE)));
    if (old.kind === 'write' && access.kind === 'write') {
      const isWhole = isConstant(old.mask, -1n) && isConstant(access.mask, -1n);
      demand(isWhole || (layout.bits === word.width && sameOperand(old.mask, access.mask)), fault);
      isRightSoFar = emitter.both(isRightSoFar, equal(access.predicate, isChosen));
    }
    const index = wordCount(objectNamed(after, access.object)) > 1 ? access.index : FALSE;
    const bits = emitter.resize(wordOf(access), layout.bits);
    const restored = emitter.resize(bits, wanted.width, layout.extension === 'sext' ? 'sext' : 'zext');
    const agrees = emitter.both(equal(emitter.resize(index, WIDE), rest), equal(restored, wanted));
    isRightSoFar = emitter.both(isRightSoFar, implies(isChosen, agrees));
    isServed = emitter.binary('or', isServed, isChosen);
  }
  return accesses.length === layout.banks.length ? isRightSoFar : emitter.both(isRightSoFar, equal(isServed, happens));
}

function wordOf(access: Access): Operand {
  return access.kind === 'read' ? access.result : access.value;
}

function placeOf(index: Operand, { cuts }: Layout, emitter: Emitter): { number: Operand; rest: Operand } {
  let [number, rest]: Operand[] = [constant(0, WIDE), emitter.resize(index, WIDE)];
  const scaled = (high: Operand, radix: number, low: Operand): Operand =>
    emitter.binary('add', emitter.binary('mul', high, radix), low);
  for (const { stride, factor } of cuts) {
    const above = emitter.binary('udiv', rest, stride);
    number = scaled(number, factor, emitter.binary('urem', above, factor));
    rest = scaled(emitter.binary('udiv', above, factor), stride, emitter.binary('urem', rest, stride));
  }
  return { number, rest };
}
