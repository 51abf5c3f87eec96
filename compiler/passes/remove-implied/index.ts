/**
 * Removes the tests and assignments that the conditions on the way to them imply. A test becomes a constant, an
 * assignment of what the variable holds passes the old value on, and a store of what the word holds goes. The tidying
 * passes then remove the branches, parameters and states that are left with nothing to do.
 *
 *     if (a < b && b < c)                        if (a < b && b < c)
 *       if (a < c) n++;                 ⟹          n++;
 *     if (x == 5) { x = 5; f(); }                if (x == 5) f();
 */
import { compareAccesses } from '../../analysis/accesses.js';
import { type Assumptions, assumingEdge, common } from '../../analysis/conditions.js';
import { areaOf } from '../../analysis/costs.js';
import { cyclesOfCall } from '../../analysis/forecast.js';
import { cycleHeadersOf, incomingEdgesOf } from '../../analysis/incoming-edges.js';
import type { Setting } from '../../analysis/timing.js';
import { definitionsOf, homesOf } from '../../analysis/uses.js';
import { flowGraphOf } from '../../ir/flow-graph.js';
import { type Compute, type Instruction, mapOperands, type Write } from '../../ir/instruction.js';
import { constant, type Operand, sameOperand } from '../../ir/operand.js';
import type { Block, Program, SsaFunction, Terminator } from '../../ir/program.js';
import { mapBlocks, mapKeeping, mapTerminatorOperands, updated } from '../../ir/traverse.js';
import type { FunctionPass } from '../pass.js';
import { propagateConstants, withoutCopies } from '../propagate-constants.js';
import { withoutDeadCode } from '../remove-dead-code.js';
import { replaceValues } from '../replace-values.js';
import { Knowledge } from './knowledge.js';

export const removeImplied: FunctionPass = {
  scope: 'function',
  name: 'remove-implied',
  run(fn, program, goals) {
    const found = new Implications(fn, program).run();
    if (found === fn) return { fn };
    const result = withoutDeadCode(withoutCopies(found));
    return { fn: pays({ fn, program, goals }, result) ? result : fn };
  },
};

/** A changed test changes every condition after it, so the proof costs as much as the function is large. */
const LEAST_SHARE_SAVED = 0.01;

function pays(before: Setting, result: SsaFunction): boolean {
  const { program, goals } = before;
  const after = { ...before, fn: withoutDeadCode(propagateConstants.run(result, program, goals).fn) };
  return [({ fn }: Setting) => areaOf(fn, program), cyclesOfCall].some(
    (costOf) => costOf(after) <= (1 - LEAST_SHARE_SAVED) * costOf(before),
  );
}

/** A join of more edges knows only what its dominator knows. */
const FEW_EDGES = 4;
/** A word's contents are looked for in so many blocks before a store, and so many instructions of each. */
const MOST_BLOCKS = 16;
const REACH = 64;

class Implications {
  private readonly knowledge: Knowledge;
  /** By block number. */
  private readonly assumptions: Assumptions[] = [];
  private readonly replacements = new Map<string, Operand>();

  constructor(
    private readonly fn: SsaFunction,
    private readonly program: Program,
  ) {
    this.knowledge = new Knowledge(definitionsOf(fn));
  }

  run(): SsaFunction {
    const graph = flowGraphOf(this.fn);
    const rewritten = graph.blocks.map((block, number) => {
      // What holds of SSA values on the way into a loop holds on every trip, so its back edges need no look.
      const all = incomingEdgesOf(this.fn)[number];
      const edges = all.filter(({ source }) => !graph.dominates(number, source));
      const isPlainJoin = number > 0 && edges.length <= FEW_EDGES && edges.every(({ source }) => source < number);
      const ways = isPlainJoin ? edges.map(({ source, position }) => this.along(source, position)) : [];
      const above = number > 0 ? this.assumptions[graph.immediateDominator[number]] : [];
      this.assumptions.push(isPlainJoin ? ways.reduce(common) : above);
      if (isPlainJoin && edges.length === all.length) this.passOldValues(number, ways);
      return this.rewrite(block, number);
    });
    const result = mapBlocks(this.fn, ({ name }) => rewritten[graph.numberOf(name)]);
    return replaceValues(result, this.replacements);
  }

  private along(source: number, position: number): Assumptions {
    const { terminator } = flowGraphOf(this.fn).blocks[source];
    return assumingEdge(this.assumptions[source], terminator, position, definitionsOf(this.fn));
  }

  /** A parameter is one of its arguments if each of the others equals that one on its own edge. */
  private passOldValues(block: number, ways: readonly Assumptions[]): void {
    const edges = incomingEdgesOf(this.fn)[block];
    flowGraphOf(this.fn).blocks[block].parameters.forEach(({ name }, position) => {
      const args = edges.map(({ edge }) => edge.args[position]);
      if (args.every((arg) => sameOperand(arg, args[0]))) return;
      const old = args.find(
        (candidate) =>
          this.isAvailable(candidate, block) &&
          args.every((arg, way) => this.knowledge.areEqual(ways[way], arg, candidate)),
      );
      if (old) this.replacements.set(name, old);
    });
  }

  private isAvailable(operand: Operand, block: number): boolean {
    const home = operand.kind === 'value' ? homesOf(this.fn).get(operand.name) : undefined;
    return home === undefined || (home !== block && flowGraphOf(this.fn).dominates(home, block));
  }

  private rewrite(block: Block, number: number): Block {
    const known = this.assumptions[number];
    const rewritten = mapKeeping(block.instructions, (original): Instruction => {
      const instruction = mapOperands(original, (operand) => this.decided(known, operand));
      return instruction.kind === 'compute' ? this.withoutImpliedPart(instruction, known) : instruction;
    });
    const kept = rewritten.filter((write, place) => write.kind !== 'write' || !this.isInVain(write, number, place));
    const instructions = kept.length < rewritten.length ? kept : rewritten;
    return updated(block, { instructions, terminator: this.withDecidedCases(block.terminator, number) });
  }

  private decided(known: Assumptions, operand: Operand): Operand {
    const truth = operand.width === 1 && operand.kind === 'value' ? this.knowledge.truthOf(known, operand) : undefined;
    return truth === undefined ? operand : constant(Number(truth), 1);
  }

  /** A case is reached only where those before it have failed. */
  private withDecidedCases(terminator: Terminator, block: number): Terminator {
    const known = this.assumptions[block];
    if (terminator.kind !== 'branch') return mapTerminatorOperands(terminator, (one) => this.decided(known, one));
    let failed = known;
    const cases = mapKeeping(terminator.cases, (arm) => {
      const condition = this.decided(failed, arm.condition);
      if (terminator.cases.length <= FEW_EDGES) failed = this.knowledge.given(failed, arm.condition, false);
      return updated(arm, { condition });
    });
    return updated(terminator, { cases });
  }

  /** One operand of `and` matters only where the other is set, of `or` where it is clear, of a select where it is chosen. */
  private withoutImpliedPart(compute: Compute, known: Assumptions): Compute {
    const { knowledge } = this;
    const { operator, args, result } = compute;
    if (operator === 'select') {
      const [condition, ...arms] = args;
      const cases = [true, false].map((holds) => knowledge.given(known, condition, holds));
      const needless = cases.findIndex((chosen) => knowledge.areEqual(chosen, arms[0], arms[1]));
      if (needless >= 0) return { ...compute, operator: 'copy', args: [arms[1 - needless]] };
      const settled = arms.map((arm, side) => {
        const inner = definitionsOf(this.fn)(arm);
        const truth = inner?.operator === 'select' ? knowledge.truthOf(cases[side], inner.args[0]) : undefined;
        return inner && truth !== undefined ? inner.args[truth ? 1 : 2] : arm;
      });
      return settled.every((arm, side) => arm === arms[side]) ? compute : { ...compute, args: [condition, ...settled] };
    }
    if (result.width > 1 || (operator !== 'and' && operator !== 'or')) return compute;
    for (const side of args.some(({ kind }) => kind === 'constant') ? [] : [1, 0]) {
      const part = this.decided(knowledge.given(known, args[1 - side], operator === 'and'), args[side]);
      if (part !== args[side]) return { ...compute, args: args.with(side, part) };
    }
    return compute;
  }

  /** Whether each way to the write passes a read that gave what is written, and nothing after that can change the word. */
  private isInVain(write: Write, block: number, place: number): boolean {
    const graph = flowGraphOf(this.fn);
    const known = this.knowledge.given(this.assumptions[block], write.predicate, true);
    if (write.volatile || known.length === 0) return false;
    const decides = (earlier: Instruction): boolean => {
      if (!('object' in earlier) || earlier.object !== write.object) return earlier.kind === 'call';
      const aliasing = compareAccesses(this.fn, this.program, earlier, write);
      return earlier.volatile || (earlier.kind === 'write' ? aliasing !== 'different' : aliasing === 'same');
    };
    const behind = new Set([block]);
    for (const here of behind) {
      const { name, instructions } = graph.blocks[here];
      const end = here === block ? place : instructions.length;
      const last = instructions.slice(Math.max(0, end - REACH), end).findLast(decides);
      if (last) {
        if (last.kind === 'read' && !last.volatile && this.knowledge.areEqual(known, last.result, write.value))
          continue;
        return false;
      }
      if (here === 0 || end > REACH || behind.size > MOST_BLOCKS || cycleHeadersOf(this.fn).has(name)) return false;
      for (const source of graph.predecessors[here]) behind.add(source);
    }
    return true;
  }
}
