/**
 * Checks that the claims of a points-to analysis are closed under the rules of provenance: they hold at the start,
 * and no instruction can break them. By induction they then hold in every run.
 */
import type { Call, Compute, IndirectCall, Instruction, Load, Store } from '../../ir/instruction.js';
import { OUTSIDE } from '../../ir/memory-object.js';
import { isConstant, type Operand } from '../../ir/operand.js';
import { OPERATORS } from '../../ir/operators.js';
import { mayPointOutside, outsidePointersIn } from '../../ir/outside-pointers.js';
import type { Program, SsaFunction } from '../../ir/program.js';
import { blockNamed, edgesOf, findFunction, functionNamed, instructionsOf } from '../../ir/traverse.js';
import { type CallWidths, callWidthsOf } from '../../ir/verifier.js';
import { isPowerOfTwo, trailingZeros } from '../../support/bits.js';
import { demand } from '../certificate-fault.js';
import type { CallContext, PointsTo, Provenance, Residue } from '../../ir/provenance.js';

const EXACT = 2 ** 32;
const UNKNOWN: Residue = { offset: 0, modulus: 1 };
const ZERO: Residue = { offset: 0, modulus: EXACT };
const NUMBER: Provenance = { origins: new Map(), plain: true };
const FROM_OUTSIDE: Provenance = { origins: new Map([[OUTSIDE, UNKNOWN]]), plain: false };

/** Whether `claim` has all the origins of `source`, each moved by `step`. */
function covers(claim: Provenance, source: Provenance, step = UNKNOWN): boolean {
  for (const [name, { offset, modulus }] of source.origins) {
    const claimed = claim.origins.get(name);
    if (!claimed || modulus % claimed.modulus !== 0 || step.modulus % claimed.modulus !== 0) return false;
    if ((offset + step.offset) % claimed.modulus !== claimed.offset) return false;
  }
  return true;
}

function includes(claim: Provenance, source: Provenance, step = ZERO): boolean {
  return covers(claim, source, step) && (claim.plain || !source.plain);
}

/** The claims, which a caller may rely on once `check` has returned. */
export class Claims {
  private readonly externalObjects: ReadonlySet<string>;
  private readonly callWidths: ReadonlyMap<string, CallWidths>;

  constructor(
    private readonly program: Program,
    private readonly pointsTo: PointsTo,
  ) {
    this.externalObjects = new Set(program.externals.flatMap(({ kind, name }) => (kind === 'object' ? [name] : [])));
    this.callWidths = callWidthsOf(program.functions, program.externals);
  }

  of(operand: Operand, context: CallContext): Provenance {
    if (operand.kind === 'constant') return NUMBER;
    if (operand.kind === 'symbol') return this.ofSymbol(operand.name);
    const claim = context.values.get(operand.name);
    demand(claim, `nothing is claimed of %${operand.name} in @${context.function}`);
    return claim;
  }

  /** A call through a pointer to anything else is undefined. */
  calleesOf(call: Call | IndirectCall, context: CallContext): string[] {
    if (call.kind === 'call') return [call.callee];
    const { origins } = this.of(call.pointer, context);
    demand(!origins.has(OUTSIDE), `a call in @${context.function} may leave the design`);
    return [...origins.keys()].filter((name) => {
      const widths = this.callWidths.get(name);
      if (widths?.result !== (call.result?.width ?? 0) || widths.parameters.length !== call.args.length) return false;
      return call.args.every(({ width }, position) => width === widths.parameters[position]);
    });
  }

  /** Nothing for an external function. */
  contextEntered(call: Instruction, callee: string, context: CallContext): CallContext | undefined {
    if (!findFunction(this.program, callee)) return undefined;
    const entered = context.callees.get(call)?.find((candidate) => candidate.function === callee);
    demand(entered, `a call from @${context.function} to @${callee} has no context`);
    return entered;
  }

  check(): void {
    this.checkStart();
    const contexts = new Set([this.pointsTo.top]);
    for (const context of contexts) this.checkContext(context, contexts);
  }

  private ofSymbol(name: string): Provenance {
    return this.externalObjects.has(name) ? FROM_OUTSIDE : { origins: new Map([[name, ZERO]]), plain: false };
  }

  /** A function has none. */
  private cellsOf(name: string): readonly Provenance[] {
    if (this.callWidths.has(name)) return [];
    const cells = this.pointsTo.cells.get(name);
    demand(cells && isPowerOfTwo(BigInt(cells.length)), `the cells of ${name} are malformed`);
    return cells;
  }

  private checkStart(): void {
    const { top } = this.pointsTo;
    demand(top.function === this.program.top, 'the claims are about another top function');
    const fn = functionNamed(this.program, top.function);
    fn.parameters.forEach((parameter, position) => {
      const claim = this.of(parameter, top);
      demand(
        claim.plain && (!mayPointOutside(fn, position) || covers(claim, FROM_OUTSIDE)),
        `the claim on %${parameter.name} is too narrow`,
      );
    });
    const outside = this.cellsOf(OUTSIDE);
    demand(outside.length === 1 && covers(outside[0], FROM_OUTSIDE), 'the claim on outside memory is too narrow');
    for (const object of this.program.objects) {
      const cells = this.cellsOf(object.name);
      const holds = (offset: number, pointer: Provenance): void => {
        for (const byte of [offset, offset + 3])
          demand(
            covers(cells[(byte >> 2) % cells.length], pointer),
            `the claims omit the initialiser of @${object.name}`,
          );
      };
      for (const { offset, symbol } of object.relocations) holds(offset, this.ofSymbol(symbol));
      for (const offset of outsidePointersIn(object)) holds(offset, FROM_OUTSIDE);
    }
  }

  private checkContext(context: CallContext, contexts: Set<CallContext>): void {
    const fn = functionNamed(this.program, context.function);
    const of = (operand: Operand): Provenance => this.of(operand, context);
    const steps = multiplesIn(fn);
    for (const { name, instructions, terminator } of fn.blocks) {
      const fault = `the claims are not closed in @${fn.name}, block ${name}`;
      for (const instruction of instructions) demand(this.keeps(instruction, context, steps, contexts), fault);
      if (terminator.kind === 'return' && terminator.value)
        demand(includes(context.result, of(terminator.value)), fault);
      for (const { target, args } of edgesOf(terminator))
        blockNamed(fn, target).parameters.forEach((parameter, at) =>
          demand(includes(of(parameter), of(args[at])), fault),
        );
    }
  }

  private keeps(instruction: Instruction, context: CallContext, steps: Steps, contexts: Set<CallContext>): boolean {
    const of = (operand: Operand): Provenance => this.of(operand, context);
    switch (instruction.kind) {
      case 'compute':
        return computeKeeps(instruction, of, steps);
      case 'load': {
        const result = of(instruction.result);
        return result.plain && this.cellsTouched(instruction, context).every((cell) => covers(result, cell));
      }
      case 'store':
        return this.cellsTouched(instruction, context).every((cell) => covers(cell, of(instruction.value)));
      case 'call':
      case 'indirect-call': {
        const args = instruction.args.map(of);
        const result = instruction.result && of(instruction.result);
        return this.calleesOf(instruction, context).every((callee) => {
          const entered = this.contextEntered(instruction, callee, context);
          if (!entered) return this.externalKeeps(args, result);
          contexts.add(entered);
          const { parameters } = functionNamed(this.program, callee);
          const passed = parameters.every((parameter, at) => includes(this.of(parameter, entered), args[at]));
          return passed && (!result || includes(result, entered.result));
        });
      }
      case 'print':
      case 'unset':
        return true;
      case 'read':
      case 'write':
      case 'probe':
        return false;
    }
  }

  private cellsTouched(access: Load | Store, context: CallContext): Provenance[] {
    // An access of 64 bits covers an aligned pair of cells; a narrower one lies within one.
    const shift = (access.kind === 'load' ? access.result : access.value).width > 32 ? 3 : 2;
    return [...this.of(access.address, context).origins].flatMap(([name, { offset, modulus }]) => {
      const cells = this.cellsOf(name);
      const known = (modulus - 1) & (4 * cells.length - 1);
      return cells.filter((_, cell) => (((4 * cell) ^ offset) & known) >> shift === 0);
    });
  }

  /** An external function may keep its arguments, copy among the objects that it knows of, and return any of it. */
  private externalKeeps(args: readonly Provenance[], result: Provenance | undefined): boolean {
    const [known] = this.cellsOf(OUTSIDE);
    const cells = [...known.origins.keys()].flatMap((name) => this.cellsOf(name));
    return (
      args.every((arg) => covers(known, arg)) &&
      cells.every((cell) => covers(cell, known) && covers(known, cell)) &&
      (!result || (result.plain && covers(result, known)))
    );
  }
}

/** What is known of the values that are products with a constant. */
type Steps = ReadonlyMap<string, Residue>;

function multiplesIn(fn: SsaFunction): Steps {
  const steps = new Map<string, Residue>();
  for (const instruction of instructionsOf(fn)) {
    if (instruction.kind !== 'compute' || instruction.args[1]?.kind !== 'constant') continue;
    const { value } = instruction.args[1];
    const zeros = { shl: Number(value), mul: value === 0n ? 32 : trailingZeros(value) };
    if (instruction.operator === 'shl' || instruction.operator === 'mul')
      steps.set(instruction.result.name, { offset: 0, modulus: 2 ** Math.min(zeros[instruction.operator], 32) });
  }
  return steps;
}

function computeKeeps(
  { operator, args, result }: Compute,
  of: (operand: Operand) => Provenance,
  steps: Steps,
): boolean {
  const claim = of(result);
  const sources = args.map(of);
  if (OPERATORS[operator].shape === 'comparison') return claim.plain;
  if (operator === 'select') return includes(claim, sources[1]) && includes(claim, sources[2]);
  if (operator === 'copy') return includes(claim, sources[0]);
  if (operator === 'inttoptr') {
    const mayLeave = sources[0].plain && !isConstant(args[0], 0n);
    return includes(claim, sources[0]) && (!mayLeave || covers(claim, FROM_OUTSIDE));
  }
  if (operator === 'ptradd') {
    const [, distance] = args;
    if (distance.kind === 'constant')
      return includes(claim, sources[0], { offset: Number(distance.value), modulus: EXACT });
    return includes(claim, sources[0], (distance.kind === 'value' && steps.get(distance.name)) || UNKNOWN);
  }
  return sources.every((source) => covers(claim, source)) && (claim.plain || sources.some(({ plain }) => !plain));
}
