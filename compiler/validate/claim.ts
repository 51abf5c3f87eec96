/** What a proof sets out to show, and the state from which both sides start. */
import type { Fsmd } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { ones } from '../support/bits.js';
import { lookup, obtain } from '../support/collections.js';
import type { Effects } from './execution/effects.js';
import { extentOfObject, initialContents, zeroContents } from './execution/memories.js';
import type { Setting, Side } from './execution/side.js';
import { Environment } from './execution/environment.js';
import { EVENTS, EVENTS_WIDTH, objectSlot, variableSlot } from './execution/slots.js';
import type { Both } from './relation/relation.js';
import type { Term } from './terms/term.js';
import type { Terms } from './terms/terms.js';

export interface Claim {
  readonly machines: Both<Fsmd>;
  /** Of the old system, with the objects of both. */
  readonly effects: Effects;
  readonly hints: Hints;
  /**
   * The machines run from the initialisers, and the old one reaches no `unset` mark. Otherwise they are called from
   * anywhere, and the marks mean nothing.
   */
  readonly isWholeProgram?: boolean;
  /** For each parameter, the constant that every call in the design passes to it, if there is one. */
  readonly fixedArguments?: readonly (bigint | undefined)[];
}

/**
 * The old side's locals are arbitrary on entry, so the proof may choose: what the new side finds there if it still
 * has the object, and zeros if not.
 */
export function settingOf({ machines, effects, isWholeProgram }: Claim, terms: Terms): Setting {
  const [old, fresh] = [machines.before, machines.after].map((machine) => effects.ofMachine(machine));
  const onEntry = new Map<string, Term>();
  const contentsOnEntry = (name: string): Term =>
    obtain(onEntry, name, () => {
      const object = lookup(effects.objects, name);
      if (machines.before.locals.includes(name) && !fresh.touched.has(name)) return zeroContents(terms, object);
      const isInitial = isWholeProgram
        ? !object.open && !fresh.locals.has(name)
        : !fresh.written.has(name) && effects.isConstant(object);
      if (isInitial) return initialContents(terms, object);
      return terms.table.symbol(objectSlot(name), extentOfObject(object));
    });
  const lasting = [...new Set([...old.written, ...fresh.written])].filter((name) =>
    isWholeProgram ? effects.objects.get(name)?.open : !old.locals.has(name) && !fresh.locals.has(name),
  );
  return { terms, effects, contentsOnEntry, lasting, blank: new Environment() };
}

/** A variable that is read before it is assigned is arbitrary too; namesakes start equal. */
export function stateOnEntry(
  { machine, variables, setting, globalSlots }: Side,
  fixedArguments: Claim['fixedArguments'] = [],
): Environment {
  const { table } = setting.terms;
  const state = setting.blank.copy();
  for (const slot of globalSlots) {
    state.set(
      slot,
      slot === EVENTS ? table.symbol(EVENTS, { greatest: ones(EVENTS_WIDTH) }) : setting.contentsOnEntry(slot.slice(1)),
    );
  }
  for (const name of variables.liveAt(machine.states[0].name))
    state.set(
      variableSlot(name),
      table.symbol(`unassigned ${name}`, { greatest: ones(lookup(variables.widths, name)) }),
    );
  machine.parameters.forEach(({ name, width }, position) => {
    const fixed = fixedArguments.at(position);
    state.set(
      variableSlot(name),
      table.symbol(`argument ${position}`, { least: fixed, greatest: fixed ?? ones(width) }),
    );
  });
  return state;
}

/** What the symbol of that name stands for on entry, if it is an argument or the contents of an object. */
export function inputNamed(name: string): { argument?: number; object?: string } {
  const argument = /^argument (\d+)$/.exec(name)?.[1];
  if (argument !== undefined) return { argument: Number(argument) };
  return name === objectSlot(name.slice(1)) ? { object: name.slice(1) } : {};
}
