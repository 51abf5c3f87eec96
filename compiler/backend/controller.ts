/**
 * The controller of a module: a flip-flop for each state, all clear while the function is idle. The entry state has
 * none, for it is the cycle of the start signal itself.
 */
import { type ControlState, type Module, type Moment, type Strobe } from '../bind/netlist.js';
import { isConstant } from '../ir/operand.js';
import { byName, groupBy, lookup, obtain, range } from '../support/collections.js';
import { anyOf, grouped, placeOf, type Signal } from './expressions.js';
import type { Scope } from './scope.js';

/** Flip-flops are kept in vectors of this many, so that a simulator looks only at the few that change. */
const BANK = 32;

export interface StateBank extends Signal {
  readonly next: string;
  readonly states: readonly { readonly name: string; readonly comment: string; readonly entered: string }[];
}

export class Controller {
  private readonly states: ReadonlyMap<string, ControlState>;
  private readonly active = new Map<string, string>();
  /** For each state that may last several cycles, what tells that it may end. */
  private readonly awaited = new Map<string, string>();
  private readonly chosen = new Map<string, string[]>();

  constructor(
    private readonly module: Module,
    start: string,
    private readonly scope: Scope,
  ) {
    this.states = byName(module.states);
    module.states.forEach(({ name }, position) =>
      this.active.set(name, position === 0 ? start : scope.identifiers.fresh(`S_${name}`)),
    );
  }

  /** Makes `states` last until `ready`. */
  stall(states: readonly string[], ready: string): void {
    for (const state of states) this.awaited.set(state, ready);
  }

  /** Set throughout a state; for a transition, while it would be the one taken. */
  during({ state, transition }: Moment): string {
    return transition === undefined ? lookup(this.active, state) : this.choicesOf(state)[transition];
  }

  /** Set in the last cycle alone. */
  ending(moment: Moment): string {
    const ready = this.awaited.get(moment.state);
    const during = this.during(moment);
    return ready ? this.scope.condition(`${during}_ends`, `${during} & ${ready}`) : during;
  }

  duringAny(states: readonly string[]): string {
    return anyOf(states.map((state) => this.during({ state })));
  }

  endingAny(states: readonly string[]): string {
    return anyOf(states.map((state) => this.ending({ state })));
  }

  strobe(strobe: Strobe, when: 'during' | 'ending'): string {
    const terms = strobe.map(({ value, moments }) => {
      const any = anyOf(moments.map((moment) => this[when](moment)));
      return isConstant(value, 1n) ? any : `${grouped(any)} & ${this.scope.text(value)}`;
    });
    return anyOf(terms);
  }

  banks(): StateBank[] {
    const edges = this.module.states.flatMap(({ name: state, next }) =>
      next.kind === 'choice' ? next.transitions.map(({ target }, transition) => ({ state, transition, target })) : [],
    );
    const incoming = groupBy(edges, ({ target }) => target);
    const states = this.module.states.slice(1).map(({ name: state, location }) => {
      const name = this.during({ state });
      const ready = this.awaited.get(state);
      const terms = (incoming.get(state) ?? []).map((edge) => this.ending(edge));
      return { name, comment: placeOf(location), entered: anyOf(ready ? [...terms, `${name} & !${ready}`] : terms) };
    });
    return range(Math.ceil(states.length / BANK)).map((bank) => {
      const own = states.slice(bank * BANK, (bank + 1) * BANK);
      const name = this.scope.identifiers.fresh('state');
      return { name, width: own.length, next: this.scope.identifiers.fresh(`${name}_next`), states: own };
    });
  }

  /** The states in which the function ends in this way. */
  leaving(kind: 'return' | 'trap'): string[] {
    return this.module.states.filter(({ next }) => next.kind === kind).map(({ name }) => name);
  }

  /** The first transition whose guard holds is the one taken. */
  private choicesOf(state: string): string[] {
    return obtain(this.chosen, state, () => {
      const { next } = lookup(this.states, state);
      const active = this.during({ state });
      let undecided = active;
      return (next.kind === 'choice' ? next.transitions : []).map(({ guard, target }, position, { length }) => {
        const wish = `${active}_${target === state ? 'again' : `exit${position + 1}`}`;
        const holds = position === length - 1 ? undecided : `${undecided} & ${this.scope.text(guard)}`;
        const choice = this.scope.condition(wish, holds);
        undecided = `${undecided} & !${this.scope.text(guard)}`;
        if (position < length - 2) undecided = this.scope.condition(`${active}_else`, undecided);
        return choice;
      });
    });
  }
}
