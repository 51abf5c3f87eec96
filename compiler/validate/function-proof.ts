/**
 * One attempt to prove that a machine does what another did: from equal arguments and memory, the same events, and
 * then either no end on both sides, or the same ending, result and lasting memory.
 */
import type { Fsmd } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { ones } from '../support/bits.js';
import { lookup, obtain } from '../support/collections.js';
import type { Journal } from './evidence/journal.js';
import type { Effects } from './execution/effects.js';
import { extentOfObject, initialContents, zeroContents } from './execution/memories.js';
import { type Setting, Side } from './execution/side.js';
import {
  describeSlot,
  ENDING,
  type Environment,
  EVENTS,
  EVENTS_WIDTH,
  objectSlot,
  RESULT,
  variableSlot,
} from './execution/slots.js';
import { Variables, variablesOf } from './execution/variables.js';
import { type Effort, Prover } from './prover/prover.js';
import { variablesIn } from './relation/hinted-facts.js';
import { type CutPoint, Lockstep } from './relation/lockstep.js';
import type { Both } from './relation/relation.js';
import { partnerOf, regionsOf } from './relation/pair-cycles.js';
import { StrayingRules } from './relation/straying-rules.js';
import type { Term } from './terms/term.js';
import { Terms } from './terms/terms.js';
import { Unproved } from './unproved.js';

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
}

/** Gives the relation at each pair of loops, or throws `Unproved`. */
export function proveFunction(claim: Claim, effort: Effort, journal?: Journal): CutPoint[] {
  const { machines, hints } = claim;
  const setting = settingOf(claim, new Terms());
  const sides = {
    before: new Side(machines.before, variablesWithHinted(machines.before, hints), setting),
    after: new Side(machines.after, variablesOf(machines.after), setting),
  };
  const prover = new Prover(setting.terms, effort);
  journal?.watch(setting.terms, prover);
  const lockstep = new Lockstep(
    sides,
    hints,
    prover,
    claim.isWholeProgram ? new StrayingRules(setting.terms, prover) : undefined,
  );
  const regions = regionsOf(sides, hints);
  const walks = lockstep.run(regions, { before: stateOnEntry(sides.before), after: stateOnEntry(sides.after) }, '');

  const { zero, one } = setting.terms.table;
  const [old, fresh] = [walks.before, walks.after].map((walk) =>
    walk.take(walk.region.find(({ kind }) => kind === 'finish')),
  );
  if (!prover.areEqual(old?.guard ?? zero, fresh?.guard ?? zero, one, 'needed'))
    throw new Unproved('one side alone may end');
  if (old && fresh) {
    const valueOf = (slot: string, { environment }: typeof old): Term =>
      environment.get(slot) ?? setting.contentsOnEntry(slot.slice(1));
    for (const slot of [ENDING, RESULT, ...setting.lasting.map(objectSlot), EVENTS]) {
      if (!prover.areEqual(valueOf(slot, old), valueOf(slot, fresh), old.guard, 'needed'))
        throw new Unproved(`${describeSlot(slot)} may differ at the end`);
    }
  }
  return [...lockstep.cutPoints.values()];
}

/**
 * The old side's locals are arbitrary on entry, so the proof may choose: what the new side finds there if it still
 * has the object, and zeros if not.
 */
function settingOf({ machines, effects, isWholeProgram }: Claim, terms: Terms): Setting {
  const [old, fresh] = [machines.before, machines.after].map((machine) => effects.ofMachine(machine));
  const onEntry = new Map<string, Term>();
  const contentsOnEntry = (name: string): Term =>
    obtain(onEntry, name, () => {
      const object = lookup(effects.objects, name);
      if (machines.before.locals.includes(name) && !fresh.touched.has(name)) return zeroContents(terms, object);
      const isInitial = isWholeProgram
        ? !object.open && !fresh.locals.has(name)
        : effects.isConstant(object) && !fresh.written.has(name);
      if (isInitial) return initialContents(terms, object);
      return terms.table.symbol(objectSlot(name), extentOfObject(object));
    });
  const lasting = [...new Set([...old.written, ...fresh.written])].filter((name) =>
    isWholeProgram ? effects.objects.get(name)?.open : !old.locals.has(name) && !fresh.locals.has(name),
  );
  return { terms, effects, contentsOnEntry, lasting };
}

/** A variable that is read before it is assigned is arbitrary too; namesakes start equal. */
function stateOnEntry({ machine, variables, setting, globalSlots }: Side): Environment {
  const { table } = setting.terms;
  const state: Environment = new Map();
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
  machine.parameters.forEach(({ name, width }, position) =>
    state.set(variableSlot(name), table.symbol(`argument ${position}`, { greatest: ones(width) })),
  );
  return state;
}

/** The variables that definitions speak of stay alive up to their loops. */
function variablesWithHinted(machine: Fsmd, hints: Hints): Variables {
  const plain = variablesOf(machine);
  const uses = [...(hints.invariants ?? [])].flatMap(([head, invariants]) =>
    invariants
      .flatMap((hint) => (hint.kind === 'definition' ? variablesIn(hint.formula) : []))
      .map((name) => [partnerOf(head, hints), name] as const),
  );
  const missing = uses.filter(([state, name]) => plain.states.has(state) && !plain.liveAt(state).has(name));
  return missing.length > 0 ? new Variables(machine, missing) : plain;
}
