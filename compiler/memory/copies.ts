/**
 * Chooses which calling contexts of a function get a copy of their own. An access with one target is a plain read
 * of one RAM, where one with several takes a port of each and a multiplexer; but a copy costs area.
 *
 * Callees are settled first. Contexts whose bodies would come out alike always share a copy; if too many still
 * differ, all share one that has the targets of each.
 */
import { alg, Graph } from '@dagrejs/graphlib';
import { callableAmong, contextsOf, originsOf } from '../analysis/points-to.js';
import type { Instruction } from '../ir/instruction.js';
import { OUTSIDE } from '../ir/memory-object.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import { groupBy, lookup, obtain } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { OptimizationLevel } from '../support/goals.js';
import type { CallContext, PointsTo } from '../ir/provenance.js';

/** A function of up to this many instructions will be inlined, so that its copies cost nothing more. */
const SMALL = 60;
/** The most instructions that the copies of a larger function may add. */
const GROWTH: Readonly<Record<OptimizationLevel, number>> = { 0: 400, 1: 400, 2: 1200, 3: 4000, s: 0 };
/** A function that prints may be handed a different string at every call, and its speed is of no interest. */
const MOST_PRINTING_COPIES = 4;
/** Merging the copies of a caller merges those of its callees, which must not multiply without end. */
const MOST_MERGES = 64;

export interface Copy {
  readonly id: number;
  readonly origin: SsaFunction;
  /** What each access and each call may reach, in sorted order. */
  readonly reach: Map<Instruction, readonly string[]>;
  /** For each call, the copy of each defined function that it reaches. */
  readonly callees: Map<Instruction, readonly Copy[]>;
}

/** The copies that the top can reach, the top first. With no `level`, no function has more than one. */
export function chooseCopies(program: Program, pointsTo: PointsTo, level?: OptimizationLevel): Copy[] {
  const chooser = new Chooser(
    program,
    groupBy(contextsOf(pointsTo), (context) => context.function),
  );
  const graph = callGraphOf(pointsTo);
  for (const component of alg.tarjan(graph)) {
    if (isCycle(component, graph) || !level) chooser.share(component);
    else chooser.specialise(functionNamed(program, component[0]), level);
  }
  const reached = new Set([lookup(chooser.chosen, pointsTo.top)]);
  for (const copy of reached) for (const callees of copy.callees.values()) callees.forEach((c) => reached.add(c));
  return [...reached];
}

/** Each group of functions that may call one another, through pointers too. */
export function cyclesOf(pointsTo: PointsTo): string[][] {
  const graph = callGraphOf(pointsTo);
  return alg.tarjan(graph).filter((component) => isCycle(component, graph));
}

function isCycle(component: readonly string[], graph: Graph): boolean {
  return component.length > 1 || graph.hasEdge(component[0], component[0]);
}

function callGraphOf(pointsTo: PointsTo): Graph {
  const graph = new Graph();
  for (const context of contextsOf(pointsTo)) {
    graph.setNode(context.function);
    for (const callee of [...context.callees.values()].flat()) graph.setEdge(context.function, callee.function);
  }
  return graph;
}

class Chooser {
  readonly chosen = new Map<CallContext, Copy>();
  private readonly interned = new Map<SsaFunction, Map<string, Copy>>();
  private readonly merges = new Map<SsaFunction, Map<string, Copy>>();
  private count = 0;

  constructor(
    private readonly program: Program,
    private readonly contexts: ReadonlyMap<string, readonly CallContext[]>,
  ) {}

  /** One copy for each of the functions, which may call one another. */
  share(names: readonly string[]): void {
    const copies = names.map((name) => this.blank(functionNamed(this.program, name)));
    for (const copy of copies) for (const context of this.contextsOf(copy.origin)) this.chosen.set(context, copy);
    for (const copy of copies)
      this.fill(
        copy,
        this.contextsOf(copy.origin).map((context) => this.tailor(context)),
      );
  }

  specialise(fn: SsaFunction, level: OptimizationLevel): void {
    const contexts = this.contextsOf(fn);
    const tailored = contexts.map((context) => this.intern(this.tailor(context)));
    const size = instructionsOf(fn).length;
    const inlined = fn.attributes.includes('always_inline') || (size <= SMALL && !fn.attributes.includes('noinline'));
    const count = new Set(tailored).size;
    const printsTooOften = count > MOST_PRINTING_COPIES && instructionsOf(fn).some(({ kind }) => kind === 'print');
    const worthwhile = !printsTooOften && (inlined || (count - 1) * size <= GROWTH[level]);
    const shared = worthwhile && !fn.attributes.includes('hwcall') ? undefined : this.merge(tailored);
    contexts.forEach((context, position) => this.chosen.set(context, shared ?? tailored[position]));
  }

  private contextsOf(fn: SsaFunction): readonly CallContext[] {
    return lookup(this.contexts, fn.name);
  }

  private blank(origin: SsaFunction): Copy {
    return { id: this.count++, origin, reach: new Map(), callees: new Map() };
  }

  /** The copy that would serve this context alone. */
  private tailor(context: CallContext): Copy {
    const { program } = this;
    const copy = this.blank(functionNamed(program, context.function));
    for (const instruction of instructionsOf(copy.origin)) {
      if (instruction.kind === 'load' || instruction.kind === 'store')
        copy.reach.set(instruction, originsOf(instruction.address, context, program).sort());
      if (instruction.kind !== 'indirect-call') continue;
      const origins = originsOf(instruction.pointer, context, program);
      if (origins.includes(OUTSIDE))
        throw new InputError(
          'this call goes through a pointer that may come from outside the design',
          instruction.location,
          'compile with --interface wishbone, where that is a call over the bus; to run it here, pass a number and choose the function from a table',
        );
      copy.reach.set(instruction, callableAmong(origins, instruction, program).sort());
    }
    for (const [call, callees] of context.callees)
      copy.callees.set(
        call,
        callees.map((callee) => lookup(this.chosen, callee)),
      );
    return copy;
  }

  private intern(copy: Copy): Copy {
    const key = instructionsOf(copy.origin).map((instruction) => [
      copy.reach.get(instruction),
      copy.callees
        .get(instruction)
        ?.map(({ id }) => id)
        .sort(),
    ]);
    return obtain(
      obtain(this.interned, copy.origin, () => new Map()),
      JSON.stringify(key),
      () => copy,
    );
  }

  /** A copy that can stand in for all of these copies of one function. */
  private merge(copies: readonly Copy[]): Copy {
    const [{ origin }] = copies;
    let parts = [...new Set(copies)];
    if (parts.length === 1) return parts[0];
    const known = obtain(this.merges, origin, () => new Map());
    if (known.size >= MOST_MERGES) parts = [...new Set(this.contextsOf(origin).map((c) => lookup(this.chosen, c)))];
    const key = parts
      .map(({ id }) => id)
      .sort()
      .join();
    return obtain(known, key, () => this.intern(this.fill(this.blank(origin), parts)));
  }

  private fill(copy: Copy, parts: readonly Copy[]): Copy {
    for (const instruction of parts[0].reach.keys())
      copy.reach.set(instruction, [...new Set(parts.flatMap(({ reach }) => lookup(reach, instruction)))].sort());
    for (const call of parts[0].callees.keys()) {
      const callees = groupBy(
        parts.flatMap((part) => lookup(part.callees, call)),
        ({ origin }) => origin,
      );
      copy.callees.set(
        call,
        [...callees.values()].map((alike) => this.merge(alike)),
      );
    }
    return copy;
  }
}
