/** Symbolic execution of one region: each node once, with its ways in merged, so that branches do not multiply. */
import type { Action, Choice } from '../../fsmd/fsmd.js';
import { type Compute, isEvent, resultOf, type Unset } from '../../ir/instruction.js';
import { type Exit, TRAP_REASONS } from '../../ir/program.js';
import { lookup, obtain } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { LoopNode, Node, Region, StateNode } from './regions.js';
import type { EventFilter, Side } from './side.js';
import type { Arrival, Environment } from './environment.js';
import { ENDING, RESULT } from './slots.js';

export interface Computation {
  readonly action: Compute;
  readonly args: readonly Term[];
}

/** Sees the walk go by, and may put an equal term in the place of any. */
export interface Listener {
  assigned?(variable: string, value: Term, guard: Term, computation?: Computation): Term;
  entered?(state: string, arrival: Arrival): Arrival;
  /** The guard includes the event's predicate. */
  happened?(event: Term, guard: Term): Term;
  marked?(mark: Unset, predicate: Term, guard: Term): void;
}

export class Walk {
  private readonly arrivals = new Map<Node, Arrival[]>();
  private readonly aside = new Map<Node, Arrival>();
  private waiting: readonly Node[];

  constructor(
    private readonly side: Side,
    readonly region: Region,
    start: Environment,
    private readonly listeners: readonly Listener[] = [],
  ) {
    this.waiting = region;
    this.deliver(region[0], { guard: side.setting.terms.table.one, environment: start.copy() });
  }

  /** Executes every state that waits for no loop, and gives the loops that wait for nothing. */
  advance(): LoopNode[] {
    const blocked = new Set<Node>();
    const ready: LoopNode[] = [];
    this.waiting = this.waiting.filter((node) => {
      if (!blocked.has(node)) {
        if (node.kind === 'state') this.execute(node);
        if (node.kind !== 'loop' || !this.arrivals.has(node)) return false;
        ready.push(node);
      }
      for (const successor of node.successors()) blocked.add(successor);
      return true;
    });
    return ready;
  }

  /** The walk takes the environment over. */
  deliver(node: Node, arrival: Arrival): void {
    if (arrival.guard !== this.side.setting.terms.table.zero) obtain(this.arrivals, node, () => []).push(arrival);
  }

  /** Where control reaches the node. */
  guardOf(node: Node): Term {
    const { table, logic } = this.side.setting.terms;
    return (this.arrivals.get(node) ?? []).reduce((guard, arrival) => logic.or(guard, arrival.guard), table.zero);
  }

  /** Keeps the arrivals at a node, where the condition holds, out of the next `take`. */
  setAside(node: Node, condition: Term): void {
    const arrival = this.take(node);
    if (!arrival) return;
    const { logic } = this.side.setting.terms;
    this.deliver(node, { ...arrival, guard: logic.and(arrival.guard, logic.not(condition)) });
    this.aside.set(node, { guard: logic.and(arrival.guard, condition), environment: arrival.environment.copy() });
  }

  /** Takes away the node's arrivals, merged into one. */
  take(node: Node | undefined): Arrival | undefined {
    const arrivals = node && this.arrivals.get(node);
    if (!arrivals) return undefined;
    const guard = this.guardOf(node);
    this.arrivals.delete(node);
    const later = this.aside.get(node);
    if (later && this.aside.delete(node)) this.deliver(node, later);
    if (arrivals.length === 1) return arrivals[0];

    // Each way in is told from the later ones by as little as possible: usually by the program's own condition.
    const { logic } = this.side.setting.terms;
    let open = guard;
    const conditions = arrivals.slice(0, -1).map((arrival) => {
      const condition = logic.relative(arrival.guard, open);
      open = logic.and(open, logic.not(arrival.guard));
      return condition;
    });
    const last = arrivals[conditions.length].environment;
    const merge = (valueIn: (way: Environment) => Term): Term =>
      conditions.reduceRight(
        (rest, condition, way) => logic.ite(condition, valueIn(arrivals[way].environment), rest),
        valueIn(last),
      );
    const environment = last.copy([]);
    for (const slot of last.globalsUnlike(arrivals.map((arrival) => arrival.environment)))
      if (this.side.globalSlots.has(slot) || slot === ENDING || slot === RESULT)
        environment.set(
          slot,
          merge((way) => lookup(way, slot)),
        );
    for (const name of node.kind === 'finish' ? [] : this.side.variables.liveAt(node.at)) {
      const merged = merge((way) => lookup(way.variables, name));
      environment.variables.set(
        name,
        merged === last.variables.get(name) ? merged : this.announce(name, merged, guard),
      );
    }
    return { guard, environment };
  }

  private execute(node: StateNode): void {
    const merged = this.take(node);
    if (!merged) return;
    const arrival = this.listeners.reduce((now, listener) => listener.entered?.(node.at, now) ?? now, merged);
    const { actions, next } = node.state;
    for (const action of actions) this.perform(action, arrival);
    if (next.kind === 'choice') this.branch(next, node.successors(), arrival);
    else this.finish(next, node.successors()[0], arrival);
  }

  private perform(action: Action, { guard, environment }: Arrival): void {
    const { side } = this;
    if (action.kind === 'unset')
      for (const listener of this.listeners)
        listener.marked?.(action, side.valueOf(action.predicate, environment), guard);
    const computation =
      action.kind === 'compute'
        ? { action, args: action.args.map((arg) => side.valueOf(arg, environment)) }
        : undefined;
    const value = computation
      ? side.compute(computation.action, computation.args)
      : side.perform(action, environment, isEvent(action) ? this.filterUnder(guard) : undefined);
    const result = resultOf(action);
    if (value && result) environment.variables.set(result.name, this.announce(result.name, value, guard, computation));
  }

  private filterUnder(guard: Term): EventFilter {
    const { logic } = this.side.setting.terms;
    return (event, predicate) =>
      this.listeners.reduce((now, listener) => listener.happened?.(now, logic.and(guard, predicate)) ?? now, event);
  }

  private announce(variable: string, value: Term, guard: Term, computation?: Computation): Term {
    let now = value;
    for (const listener of this.listeners) now = listener.assigned?.(variable, now, guard, computation) ?? now;
    return now;
  }

  private branch({ transitions }: Choice, successors: readonly Node[], { guard, environment }: Arrival): void {
    const { table, logic } = this.side.setting.terms;
    let open = guard;
    for (const [position, transition] of transitions.entries()) {
      const condition = this.side.valueOf(transition.guard, environment);
      const taken = logic.and(open, condition);
      open = logic.and(open, logic.not(condition));
      if (taken === table.zero) continue;
      const values = transition.updates.map(({ value }) => this.side.valueOf(value, environment));
      const next = open === table.zero ? environment : environment.copy(this.side.variables.liveAt(transition.target));
      transition.updates.forEach(({ variable }, update) => next.variables.set(variable.name, values[update]));
      this.deliver(successors[position], { guard: taken, environment: next });
      if (next === environment) return;
    }
  }

  private finish(exit: Exit, sink: Node, arrival: Arrival): void {
    const { table } = this.side.setting.terms;
    const result = exit.kind === 'trap' ? exit.code : exit.value;
    arrival.environment.set(RESULT, result ? this.side.valueOf(result, arrival.environment) : table.zero);
    arrival.environment.set(
      ENDING,
      table.constant(BigInt(exit.kind === 'trap' ? 1 + TRAP_REASONS.indexOf(exit.reason) : 0)),
    );
    this.deliver(sink, arrival);
  }
}
