/**
 * Decides what a cycle of calls keeps on its stack. The stack is a set of arrays, one for each value that is saved
 * at once, so that a call saves them all in one cycle. Calls share the arrays, but only among values that point to
 * the same objects: otherwise the pointers would lose their precision on the way through.
 */
import { livenessOf } from '../analysis/liveness.js';
import { type Call, type Instruction, operandsOf, resultOf } from '../ir/instruction.js';
import { type Operand, sameOperand, type Value } from '../ir/operand.js';
import type { Block, SsaFunction } from '../ir/program.js';
import type { CallSite, Slot, StackPlan } from '../ir/stack-plan.js';
import { blockNamed, instructionsOf, terminatorOperands, valuesOf } from '../ir/traverse.js';
import { ceilLog2 } from '../support/bits.js';
import { byName, lookup, obtain, range } from '../support/collections.js';
import type { NameSupply } from '../support/names.js';

const WIDEST_SLOT = 64;

/** `kindOf` tells values apart by what they may point to; `symbols` names the new objects. */
export function planStack(
  entry: SsaFunction,
  members: readonly SsaFunction[],
  kindOf: (member: SsaFunction, value: Value) => string,
  symbols: NameSupply,
): StackPlan {
  const fixed = fixedParameters(entry, members);
  const callees = byName(members);
  const carried = new Map<Block, Value[]>();
  const sites: CallSite[] = [];
  const pool = new Map<string, Slot>();
  for (const member of members) {
    const values = byName(valuesOf(member));
    const varying = (names: Iterable<string>): Value[] =>
      [...names].filter((name) => !lookup(fixed, member).has(name)).map((name) => lookup(values, name));
    const liveness = livenessOf(member);
    for (const block of member.blocks) {
      const atEntry = block === member.blocks[0];
      carried.set(block, varying(atEntry ? member.parameters.map(({ name }) => name) : liveness.liveIn(block.name)));
      for (const { call, live } of callsIn(block, liveness.liveOut(block.name), callees)) {
        if (isTailCall(call, block, member)) continue;
        const taken = new Map<string, number>();
        const saved = varying(live).map((value) => {
          const width = slotWidth(value.width);
          const kind = `${width} ${kindOf(member, value)}`;
          const slots = range(Math.ceil(value.width / width)).map(() => {
            taken.set(kind, (taken.get(kind) ?? 0) + 1);
            const name = `${entry.name}.stack.${value.name}`;
            return obtain(pool, `${taken.get(kind)} ${kind}`, () => ({ object: symbols.fresh(name), width }));
          });
          return { value, slots };
        });
        sites.push({ member, block, call, saved });
      }
    }
  }
  const hasChoice = new Set(sites.map(({ call }) => call.result?.width)).size < sites.length;
  const returnPoints = hasChoice
    ? { object: symbols.fresh(`${entry.name}.stack.return`), width: slotWidth(ceilLog2(sites.length)) }
    : undefined;
  return { entry, members, fixed, carried, sites, returnPoints };
}

function slotWidth(width: number): number {
  return Math.min(WIDEST_SLOT, Math.max(8, 2 ** ceilLog2(width)));
}

/** Each call of a member, with what is live after it besides its own result. */
function callsIn(
  block: Block,
  liveOut: Iterable<string>,
  members: ReadonlyMap<string, SsaFunction>,
): { call: Call; live: string[] }[] {
  const live = new Set(liveOut);
  const use = (operand: Operand): unknown => operand.kind === 'value' && live.add(operand.name);
  terminatorOperands(block.terminator).forEach(use);
  const calls: { call: Call; live: string[] }[] = [];
  for (const instruction of block.instructions.toReversed()) {
    const result = resultOf(instruction);
    if (result) live.delete(result.name);
    if (instruction.kind === 'call' && members.has(instruction.callee))
      calls.push({ call: instruction, live: [...live] });
    operandsOf(instruction).forEach(use);
  }
  return calls.reverse();
}

/** Only jumps lie between the call and the return of its result. A function's locals must outlive its calls. */
function isTailCall(call: Call, start: Block, fn: SsaFunction): boolean {
  if (fn.locals.length > 0 || fn.resultWidth !== (call.result?.width ?? 0) || start.instructions.at(-1) !== call)
    return false;
  const passed = new Set([start]);
  let held: readonly Value[] = call.result ? [call.result] : [];
  const isResult = (operand: Operand): boolean => held.some((value) => sameOperand(value, operand));
  for (const { terminator } of passed) {
    if (terminator.kind === 'return') return !terminator.value || isResult(terminator.value);
    if (terminator.kind !== 'branch' || terminator.cases.length > 0) return false;
    const next = blockNamed(fn, terminator.otherwise.target);
    if (next.instructions.length > 0) return false;
    held = [...held, ...next.parameters.filter((_, position) => isResult(terminator.otherwise.args[position]))];
    passed.add(next);
  }
  return false;
}

/** Optimistic propagation: a parameter is taken to be fixed until a call is seen to pass it something else. */
function fixedParameters(entry: SsaFunction, members: readonly SsaFunction[]): StackPlan['fixed'] {
  const callees = byName(members);
  const locals = new Set(members.flatMap((member) => member.locals));
  const fixed = new Map([[entry, new Map<string, Operand>(entry.parameters.map((value) => [value.name, value]))]]);
  const isRecursive = (instruction: Instruction): instruction is Call =>
    instruction.kind === 'call' && callees.has(instruction.callee);
  const pending = new Set([entry]);
  for (const caller of pending) {
    pending.delete(caller);
    for (const call of instructionsOf(caller).filter(isRecursive)) {
      const callee = lookup(callees, call.callee);
      const before = fixed.get(callee);
      const after = new Map<string, Operand>();
      callee.parameters.forEach(({ name }, position) => {
        const arg = call.args[position];
        const passed = arg.kind === 'value' ? lookup(fixed, caller).get(arg.name) : arg;
        const expected = before ? before.get(name) : passed;
        if (passed && expected && sameOperand(passed, expected) && !(arg.kind === 'symbol' && locals.has(arg.name)))
          after.set(name, passed);
      });
      fixed.set(callee, after);
      if (after.size !== before?.size) pending.add(callee);
    }
  }
  return fixed;
}
