/** One of the two machines of a proof, and what its actions do to a symbolic state. */
import type { Action, Fsmd } from '../../fsmd/fsmd.js';
import type { Call, Compute, Read, Write } from '../../ir/instruction.js';
import { indexWidth, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { type Operand, POINTER_WIDTH } from '../../ir/operand.js';
import { ones } from '../../support/bits.js';
import { lookup, memoize, obtain } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Cycle } from './cycles.js';
import type { Effects } from './effects.js';
import { extentOfObject, readWord, writeWord } from './memories.js';
import type { Environment } from './environment.js';
import { EVENTS, EVENTS_WIDTH, isVariableSlot, objectSlot, variableSlot } from './slots.js';
import { demand, malformed, type Variables } from './variables.js';

/** What both sides have in common. */
export interface Setting {
  readonly terms: Terms;
  /** The objects, and what calls do. */
  readonly effects: Effects;
  /** The contents of an object that the side does not write. */
  readonly contentsOnEntry: (object: string) => Term;
  /** The objects whose contents outlast the call, as far as either side may write them. */
  readonly lasting: readonly string[];
  /** Every state is made from a copy of this. */
  readonly blank: Environment;
}

/** May put in the place of an event another term, which equals it where the predicate holds. */
export type EventFilter = (event: Term, predicate: Term) => Term;

interface Scene {
  readonly environment: Environment;
  readonly filter?: EventFilter;
}

export class Side {
  /** The slots that are live everywhere. */
  readonly globalSlots: ReadonlySet<string>;
  /** For each object that has a slot, that slot. */
  private readonly slots: ReadonlyMap<string, string>;
  private readonly seenByCalls = new Map<string, readonly MemoryObject[]>();

  constructor(
    readonly machine: Fsmd,
    readonly variables: Variables,
    readonly setting: Setting,
  ) {
    // A local that no action writes keeps its contents from the entry, and so needs no slot.
    const stored = setting.effects.writtenIn(machine.states);
    const written = [...setting.effects.ofMachine(machine).written].filter((object) => stored.has(object));
    this.slots = new Map(written.map((object) => [object, objectSlot(object)]));
    this.globalSlots = new Set([EVENTS, ...this.slots.values()]);
  }

  slotsAt(state: string): readonly string[] {
    return [...this.globalSlots, ...[...this.variables.liveAt(state)].map(variableSlot)];
  }

  /** The slots that are live at the head of a cycle and that the cycle may change. */
  readonly slotsChangedIn = memoize((cycle: Cycle): readonly string[] => {
    const { states, assigned } = this.variables;
    const members = [...cycle.members];
    const written = this.setting.effects.writtenIn(members.map((member) => lookup(states, member)));
    const isAssigned = (name: string): boolean => members.some((member) => lookup(assigned, member).has(name));
    return [
      EVENTS,
      ...[...written].map((object) => lookup(this.slots, object)),
      ...[...this.variables.liveAt(cycle.head)].filter(isAssigned).map(variableSlot),
    ];
  });

  /** The bits in a slot, or in each word of it. */
  widthOf(slot: string): number {
    if (slot === EVENTS) return EVENTS_WIDTH;
    return isVariableSlot(slot) ? lookup(this.variables.widths, slot.slice(1)) : wordWidth(this.object(slot.slice(1)));
  }

  valueOf(operand: Operand, environment: Environment): Term {
    const { table } = this.setting.terms;
    if (operand.kind === 'value') return lookup(environment.variables, operand.name);
    if (operand.kind === 'symbol') return table.symbol(`&${operand.name}`, { greatest: ones(POINTER_WIDTH) });
    demand(operand.value >= 0n && operand.value <= ones(operand.width), 'a constant exceeds its width');
    return table.constant(operand.value);
  }

  contentsOf(object: string, environment: Environment): Term {
    const slot = this.slots.get(object);
    return slot === undefined ? this.setting.contentsOnEntry(object) : lookup(environment, slot);
  }

  compute({ operator, args, result }: Compute, values: readonly Term[]): Term {
    return this.setting.terms.compute(
      operator,
      values,
      args.map(({ width }) => width),
      result.width,
    );
  }

  /** Applies the action's effects to the environment, and gives its result, if it has one. */
  perform(action: Action, environment: Environment, filter?: EventFilter): Term | undefined {
    const { terms } = this.setting;
    const scene = { environment, filter };
    const event = (name: string, operands: readonly Operand[], predicate: Operand): Term =>
      this.record(name, operands, this.valueOf(predicate, environment), scene);
    switch (action.kind) {
      case 'compute':
        return this.compute(
          action,
          action.args.map((arg) => this.valueOf(arg, environment)),
        );
      case 'read':
      case 'write':
        return this.access(action, scene);
      case 'load': {
        const { width } = action.result;
        const request = event(`load ${width} ${action.volatile}`, [action.address], action.predicate);
        const answer = terms.apply('answer', [request], [EVENTS_WIDTH], { greatest: ones(width) });
        return terms.logic.ite(this.valueOf(action.predicate, environment), answer, terms.table.zero);
      }
      case 'store':
        event(`store ${action.volatile}`, [action.address, action.value], action.predicate);
        return undefined;
      case 'print':
        event(`print ${JSON.stringify(action.format)}`, action.args, action.predicate);
        return undefined;
      case 'call':
        return this.call(action, scene);
      case 'probe':
      case 'unset':
        return undefined;
    }
  }

  private object(name: string): MemoryObject {
    const object = this.setting.effects.objects.get(name);
    if (!object) throw malformed(`there is no object '${name}'`);
    return object;
  }

  /** Adds an event where the predicate holds, and gives the events with it. */
  private record(
    name: string,
    operands: readonly Operand[],
    predicate: Term,
    { environment, filter }: Scene,
    seen: readonly MemoryObject[] = [],
  ): Term {
    const { terms } = this.setting;
    const before = lookup(environment, EVENTS);
    const args = [
      before,
      ...operands.map((operand) => this.valueOf(operand, environment)),
      ...seen.map((object) => this.contentsOf(object.name, environment)),
    ];
    const widths = [EVENTS_WIDTH, ...operands.map(({ width }) => width), ...seen.map(wordWidth)];
    const event = terms.apply(name, args, widths, { greatest: ones(EVENTS_WIDTH) });
    const after = filter?.(event, predicate) ?? event;
    environment.set(EVENTS, terms.logic.ite(predicate, after, before));
    return after;
  }

  private access(action: Read | Write, scene: Scene): Term | undefined {
    const { environment } = scene;
    const { terms } = this.setting;
    const object = this.object(action.object);
    const word = action.kind === 'read' ? action.result : action.value;
    demand(
      action.index.width === indexWidth(object) && word.width === wordWidth(object),
      'an access misfits its object',
    );
    const contents = this.contentsOf(object.name, environment);
    const index = this.valueOf(action.index, environment);
    const predicate = this.valueOf(action.predicate, environment);
    if (action.volatile) {
      const place = wordCount(object) > 1 ? [action.index] : [];
      const operands = action.kind === 'read' ? place : [...place, action.mask];
      this.record(`volatile ${action.kind} ${object.name}`, operands, predicate, scene);
    }
    if (action.kind === 'read') return readWord(terms, contents, index);

    demand(action.mask.width === object.wordBytes, 'a mask misfits its object');
    const [value, mask] = [action.value, action.mask].map((operand) => this.valueOf(operand, environment));
    const written = writeWord(terms, contents, index, value, mask, object.wordBytes);
    environment.set(lookup(this.slots, object.name), terms.logic.ite(predicate, written, contents));
    if (action.volatile) this.record(`volatile contents ${object.name}`, [], predicate, scene, [object]);
    return undefined;
  }

  /**
   * A call is an event that carries all that the callee can see, but for constants, which every call sees alike. One
   * that may trap shows what would be left behind.
   */
  private call({ callee, args, result }: Call, scene: Scene): Term | undefined {
    const { terms, effects, lasting } = this.setting;
    const { touched, written, locals, mayTrap } = effects.ofCall(callee);
    const seen = obtain(this.seenByCalls, callee, () =>
      [...new Set([...touched, ...(mayTrap ? lasting : [])])]
        .filter((name) => !locals.has(name))
        .map((name) => this.object(name))
        .filter((object) => this.slots.has(object.name) || !effects.isConstant(object)),
    );
    const call = this.record(`call ${callee}`, args, terms.table.one, scene, seen);
    for (const name of written) {
      const contents = terms.apply(`contents ${name}`, [call], [EVENTS_WIDTH], extentOfObject(this.object(name)));
      scene.environment.set(lookup(this.slots, name), contents);
    }
    return result && terms.apply('answer', [call], [EVENTS_WIDTH], { greatest: ones(result.width) });
  }
}
