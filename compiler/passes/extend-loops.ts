/** Giving loops work to do before they start, and more values to carry from trip to trip. */
import { definedIn } from '../analysis/induction.js';
import type { Loop } from '../analysis/loops.js';
import { definitionsOf } from '../analysis/uses.js';
import type { Formula, Hints, Invariant } from '../fsmd/hints.js';
import type { Emitter } from '../ir/emitter.js';
import type { Instruction } from '../ir/instruction.js';
import { wordWidth } from '../ir/memory-object.js';
import { type Operand, TRUE, type Value } from '../ir/operand.js';
import type { Block, Edge, Program, SsaFunction } from '../ir/program.js';
import { edgesOf, jump, mapEdges, objectNamed } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';
import type { NameSupply } from '../support/names.js';

export interface Extension {
  /** It must have a `soleEntry`. */
  readonly loop: Loop;
  readonly setup: readonly Instruction[];
  readonly carried: readonly NewParameter[];
}

export interface NewParameter {
  readonly parameter: Value;
  readonly initial: Operand;
  readonly next: Operand;
  /** What it equals at the header, in terms of the old function. */
  readonly meaning: Formula;
}

/** The edge into the loop, if there is only one. */
export function soleEntry(loop: Loop): Edge | undefined {
  const edges = loop.entries.flatMap((block) => edgesOf(block.terminator));
  const entering = edges.filter(({ target }) => target === loop.header.name);
  return entering.length === 1 ? entering[0] : undefined;
}

/** The setup goes at the end of the block before the loop, or into a new block if that one has other successors. */
export function extendLoops(fn: SsaFunction, extensions: readonly Extension[], names: NameSupply): SsaFunction {
  const byHeader = new Map(extensions.map((extension) => [extension.loop.header.name, extension]));
  const blocks = fn.blocks.flatMap((block): Block[] => {
    const preheaders: Block[] = [];
    let { instructions } = block;
    const terminator = mapEdges(block.terminator, (edge) => {
      const extension = byHeader.get(edge.target);
      if (!extension) return edge;
      const { loop, setup, carried } = extension;
      const isBackEdge = loop.contains(block.name);
      const args = [...edge.args, ...carried.map(({ initial, next }) => (isBackEdge ? next : initial))];
      if (isBackEdge || setup.length === 0) return { ...edge, args };
      if (edgesOf(block.terminator).length === 1) {
        instructions = [...instructions, ...setup];
        return { ...edge, args };
      }
      const name = names.fresh('preheader');
      preheaders.push({ name, parameters: [], instructions: setup, terminator: jump(edge.target, args) });
      return { target: name, args: [] };
    });
    const added = byHeader.get(block.name)?.carried.map(({ parameter }) => parameter) ?? [];
    return [{ ...block, parameters: [...block.parameters, ...added], instructions, terminator }, ...preheaders];
  });
  return { ...fn, blocks };
}

export function hintsFor(extensions: readonly Extension[]): Hints {
  const define = ({ parameter, meaning }: NewParameter): Invariant => ({
    kind: 'definition',
    variable: parameter.name,
    formula: meaning,
  });
  return { invariants: new Map(extensions.map(({ loop, carried }) => [loop.header.name, carried.map(define)])) };
}

/** An operand of the loop as a formula of the header's parameters and of invariants, if it is one. */
export function formulaAtHeader(fn: SsaFunction, loop: Loop, root: Operand): Formula | undefined {
  const MAX_OPERATIONS = 64;
  let operations = 0;
  const expand = (operand: Operand): Formula | undefined => {
    if (operand.kind !== 'value' || !definedIn(loop).has(operand.name)) return operand;
    if (loop.header.parameters.some(({ name }) => name === operand.name)) return operand;
    const definition = definitionsOf(fn)(operand);
    if (!definition || ++operations > MAX_OPERATIONS) return undefined;
    const args = definition.args.map(expand);
    if (!args.every((arg) => arg !== undefined)) return undefined;
    return { kind: 'apply', operator: definition.operator, args, width: operand.width };
  };
  return expand(root);
}

/** Emits what a formula at the header gives on the loop's first trip. Formulas share the code of shared parts. */
export function entryEvaluator(loop: Loop, entry: Edge, program: Program, emitter: Emitter): (f: Formula) => Operand {
  const initial = new Map(loop.header.parameters.map(({ name }, position) => [name, entry.args[position]]));
  const evaluate = memoize((formula: Formula): Operand => {
    if (formula.kind === 'apply') return emitter.compute(formula.operator, formula.args.map(evaluate), formula.width);
    if (formula.kind !== 'word') return (formula.kind === 'value' && initial.get(formula.name)) || formula;
    const { object } = formula;
    const index = evaluate(formula.index);
    const result = emitter.fresh(wordWidth(objectNamed(program, object)), object);
    emitter.emit({ kind: 'read', result, object, index, volatile: false, predicate: TRUE });
    return result;
  });
  return evaluate;
}
