/** One of the two machines of a proof, and what its actions do to a symbolic state. */
import type { Action, Fsmd } from '../../fsmd/fsmd.js';
import type { Call, Read, Write } from '../../ir/instruction.js';
import { indexWidth, type MemoryObject, wordCount, wordWidth } from '../../ir/memory-object.js';
import { type Operand, POINTER_WIDTH } from '../../ir/operand.js';
import { ones } from '../../support/bits.js';
import { lookup, memoize, obtain } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import type { Cycle } from './cycles.js';
import type { Effects } from './effects.js';
import { extentOfObject, readWord, writeWord } from './memories.js';
import { type Environment, EVENTS, EVENTS_WIDTH, isVariableSlot, objectSlot, variableSlot } from './slots.js';
import { demand, type Variables } from './variables.js';

/** What both sides have in common. */
export interface Setting {
  readonly terms: Terms;
  /** The objects, and what calls do. */
  readonly effects: Effects;
  /** The contents of an object that the side does not write. */
  readonly contentsOnEntry: (object: string) => Term;
  /** The objects whose contents outlast the call, as far as either side may write them. */
  readonly lasting: readonly string[];
}

export class Side {
  /** The slots that are live everywhere. */
  readonly globalSlots: readonly string[];
  private readonly liveSlots = new Map<string, readonly string[]>();

  constructor(
    readonly machine: Fsmd,
    readonly variables: Variables,
    readonly setting: Setting,
  ) {
    // A local that no action writes keeps its contents from the entry, and so needs no slot.
    const stored = new Set<string>();
    for (const { actions } of machine.states)
      for (const action of actions) for (const object of setting.effects.writtenBy(action)) stored.add(object);
    const written = [...setting.effects.ofMachine(machine).written].filter((object) => stored.has(object));
    this.globalSlots = [EVENTS, ...written.map(objectSlot)];
  }

  slotsAt(state: string): readonly string[] {
    return obtain(this.liveSlots, state, () => [
      ...this.globalSlots,
      ...[...this.variables.liveAt(state)].map(variableSlot),
    ]);
  }

  /** The slots that are live at the head of a cycle and that the cycle may change. */
  readonly slotsChangedIn = memoize((cycle: Cycle): readonly string[] => {
    const changed = new Set([EVENTS]);
    for (const member of cycle.members) {
      for (const variable of lookup(this.variables.assigned, member)) changed.add(variableSlot(variable));
      for (const action of lookup(this.variables.states, member).actions)
        for (const object of this.setting.effects.writtenBy(action)) changed.add(objectSlot(object));
    }
    return this.slotsAt(cycle.head).filter((slot) => changed.has(slot));
  });

  /** The bits in a slot, or in each word of it. */
  widthOf(slot: string): number {
    if (slot === EVENTS) return EVENTS_WIDTH;
    return isVariableSlot(slot) ? lookup(this.variables.widths, slot.slice(1)) : wordWidth(this.object(slot.slice(1)));
  }

  valueOf(operand: Operand, environment: Environment): Term {
    const { table } = this.setting.terms;
    if (operand.kind === 'value') return lookup(environment, variableSlot(operand.name));
    if (operand.kind === 'symbol') return table.symbol(`&${operand.name}`, { greatest: ones(POINTER_WIDTH) });
    demand(operand.value >= 0n && operand.value >> BigInt(operand.width) === 0n, 'a constant exceeds its width');
    return table.constant(operand.value);
  }

  contentsOf(object: string, environment: Environment): Term {
    return environment.get(objectSlot(object)) ?? this.setting.contentsOnEntry(object);
  }

  /** Applies the action's effects to the environment, and gives its result, if it has one. */
  perform(action: Action, environment: Environment): Term | undefined {
    const { terms } = this.setting;
    const event = (name: string, operands: readonly Operand[], predicate: Operand): Term =>
      this.record(name, operands, this.valueOf(predicate, environment), environment);
    switch (action.kind) {
      case 'compute': {
        const args = action.args.map((arg) => this.valueOf(arg, environment));
        return terms.compute(
          action.operator,
          args,
          action.args.map(({ width }) => width),
          action.result.width,
        );
      }
      case 'read':
      case 'write':
        return this.access(action, environment);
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
        return this.call(action, environment);
      case 'probe':
      case 'unset':
        return undefined;
    }
  }

  private object(name: string): MemoryObject {
    const object = this.setting.effects.objects.get(name);
    demand(object !== undefined, `there is no object '${name}'`);
    return object;
  }

  /** Adds an event where the predicate holds, and gives the events with it. */
  private record(
    name: string,
    operands: readonly Operand[],
    predicate: Term,
    environment: Environment,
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
    const after = terms.apply(name, args, widths, { greatest: ones(EVENTS_WIDTH) });
    environment.set(EVENTS, terms.logic.ite(predicate, after, before));
    return after;
  }

  private access(action: Read | Write, environment: Environment): Term | undefined {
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
      this.record(`volatile ${action.kind} ${object.name}`, operands, predicate, environment);
    }
    if (action.kind === 'read') return readWord(terms, contents, index);

    demand(action.mask.width === object.wordBytes, 'a mask misfits its object');
    const [value, mask] = [action.value, action.mask].map((operand) => this.valueOf(operand, environment));
    const written = writeWord(terms, contents, index, value, mask, object.wordBytes);
    environment.set(objectSlot(object.name), terms.logic.ite(predicate, written, contents));
    if (action.volatile) this.record(`volatile contents ${object.name}`, [], predicate, environment, [object]);
    return undefined;
  }

  /** A call is an event that carries all that the callee can see. One that may trap shows what would be left behind. */
  private call({ callee, args, result }: Call, environment: Environment): Term | undefined {
    const { terms, effects, lasting } = this.setting;
    const { touched, written, locals, mayTrap } = effects.ofCall(callee);
    const seen = [...new Set([...touched, ...(mayTrap ? lasting : [])])].filter((name) => !locals.has(name));
    const objects = seen.map((name) => this.object(name));
    const call = this.record(`call ${callee}`, args, terms.table.one, environment, objects);
    for (const name of written) {
      const contents = terms.apply(`contents ${name}`, [call], [EVENTS_WIDTH], extentOfObject(this.object(name)));
      environment.set(objectSlot(name), contents);
    }
    return result && terms.apply('answer', [call], [EVENTS_WIDTH], { greatest: ones(result.width) });
  }
}
