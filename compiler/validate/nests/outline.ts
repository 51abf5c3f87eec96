/**
 * A machine executed once, with a counter for the trips of each loop. What a read gives and what a loop carries are
 * left as symbols, to be traced later. After a loop, its counter means the number of its last trip.
 */
import type { Action, Fsmd } from '../../fsmd/fsmd.js';
import { indexWidth, wordWidth } from '../../ir/memory-object.js';
import { ones } from '../../support/bits.js';
import { lookup } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { stateOnEntry } from '../claim.js';
import { nestOf } from '../execution/cycles.js';
import { writeWord } from '../execution/memories.js';
import { type LoopNode, type Region, unfold } from '../execution/regions.js';
import { type EventFilter, type Setting, Side } from '../execution/side.js';
import type { Arrival, Environment } from '../execution/environment.js';
import { isVariableSlot } from '../execution/slots.js';
import { endOfTrip, leaveLoop } from '../execution/trip.js';
import { demand, variablesOf } from '../execution/variables.js';
import { type Listener, Walk } from '../execution/walk.js';
import { Affine, type Variable } from '../polyhedra/affine.js';
import type { Which } from '../relation/relation.js';
import type { Term } from '../terms/term.js';
import { Unproved } from '../unproved.js';
import { closedForm } from './closed-forms.js';
import type { Access, Loop, Meaning, Place, Store } from './places.js';
import type { Symbols } from './symbols.js';

export class Outline extends Side {
  readonly meanings = new Map<Term, Meaning>();
  readonly loops: Loop[] = [];
  readonly reads: Access[] = [];
  readonly stores: Store[] = [];
  /** The guard of each is where its `unset` mark is set. */
  readonly marks: (Place & { readonly variable: string })[] = [];
  readonly end: Environment;
  private around: readonly Loop[] = [];
  private guard: Term;
  private positions = 0;

  /** The words of the `traced` objects are followed one by one. Any other object is one value, like a variable. */
  constructor(
    readonly side: Which,
    machine: Fsmd,
    setting: Setting,
    private readonly symbols: Symbols,
    readonly traced: ReadonlySet<string>,
  ) {
    super(machine, variablesOf(machine), setting);
    this.guard = setting.terms.table.one;
    const entry = machine.states[0].name;
    const nest = nestOf(this.variables, entry, ([head]) => ({ head, cut: true, trips: 1 }));
    const start = stateOnEntry(this);
    for (const [slot, value] of start) start.set(slot, symbols.asParameter(value));
    const walk = this.run(unfold(this.variables.states, nest, entry), start);
    const end = walk.take(walk.region.find(({ kind }) => kind === 'finish'));
    if (!end) throw new Unproved('a loop has no exit');
    this.end = end.environment;
  }

  override perform(action: Action, environment: Environment, filter?: EventFilter): Term | undefined {
    if ((action.kind !== 'read' && action.kind !== 'write') || !this.traced.has(action.object))
      return super.perform(action, environment, filter);
    const { terms, effects } = this.setting;
    const object = lookup(effects.objects, action.object);
    const { width } = action.kind === 'read' ? action.result : action.value;
    demand(action.index.width === indexWidth(object) && width === wordWidth(object), 'an access misfits its object');
    const index = this.valueOf(action.index, environment);
    const read = { ...this.here(action.location), object: object.name, index };
    // `closedForm` takes a symbol that is older than a loop's counter to be fixed in that loop. Positions shift when
    // the machine is outlined again, so without the counter in its name a read could get such an older symbol.
    const trip = this.around.at(-1)?.counter.key ?? 'no loop';
    const old = terms.table.symbol(`${this.side} read ${read.position} in ${trip}`, { greatest: ones(width) });
    this.meanings.set(old, { kind: 'read', read });
    this.reads.push(read);
    if (action.kind === 'read') return old;

    demand(action.mask.width === object.wordBytes, 'a mask misfits its object');
    const [value, mask, predicate] = [action.value, action.mask, action.predicate].map((operand) =>
      this.valueOf(operand, environment),
    );
    const place = this.here(action.location, predicate);
    const happens = this.around.reduce((all, { guard }) => terms.logic.and(all, guard), place.guard);
    const word = terms.logic.ite(happens, writeWord(terms, old, index, value, mask, object.wordBytes), old);
    this.stores.push({ ...read, ...place, word });
    return undefined;
  }

  private here(location?: SourceLocation, predicate?: Term): Place {
    const guard = predicate ? this.setting.terms.logic.and(this.guard, predicate) : this.guard;
    return { loops: this.around, position: this.positions++, guard, location };
  }

  private run(region: Region, start: Environment): Walk {
    const listener: Listener = {
      entered: (_, arrival) => {
        this.guard = arrival.guard;
        return arrival;
      },
      marked: ({ variable, location }, predicate) => this.marks.push({ ...this.here(location, predicate), variable }),
    };
    const walk = new Walk(this, region, start, [listener]);
    for (let [node] = walk.advance(); node; [node] = walk.advance())
      this.runLoop(node, walk, walk.take(node) as Arrival);
    return walk;
  }

  private runLoop(node: LoopNode, walk: Walk, { guard, environment }: Arrival): void {
    const { terms } = this.setting;
    const { actions, next } = lookup(this.variables.states, node.at);
    const place = { ...this.here(next.location ?? actions.at(0)?.location), guard };
    const counter: Variable = {
      kind: 'variable',
      key: `trip${this.loops.length + 1}${this.side === 'after' ? "'" : ''}`,
    };
    const loop: Loop = { ...place, counter, again: terms.table.zero, stepping: [] };
    this.meanings.set(this.symbols.integer(Affine.of(counter)), { kind: 'counter', loop });
    this.loops.push(loop);

    const slots = this.slotsChangedIn(node.cycle).filter(
      (slot) => isVariableSlot(slot) || !this.traced.has(slot.slice(1)),
    );
    const start = environment.copy();
    for (const slot of slots) {
      const extent = { greatest: ones(this.widthOf(slot)), indexWidth: lookup(environment, slot).indexWidth };
      start.set(slot, terms.table.symbol(`${counter.key} ${slot}`, extent));
    }
    this.around = [...place.loops, loop];
    const trip = endOfTrip(this.run(node.body, start), start, terms);
    this.around = place.loops;
    loop.again = trip.again.guard;
    for (const slot of slots) {
      const [entry, head, next] = [environment, start, trip.again.environment].map((state) => lookup(state, slot));
      const value = closedForm({ entry, head, next }, loop, this.meanings, this.symbols);
      this.meanings.set(head, value ? { kind: 'stepping', value } : { kind: 'carried', slot, loop, entry, next });
      if (value) loop.stepping.push(head);
    }
    leaveLoop(node, trip, walk, { guard, ended: terms.logic.not(loop.again) }, terms);
  }
}
