/**
 * One attempt to prove that a machine does what another did: from equal arguments and memory, the same events, and
 * then either no end on both sides, or the same ending, result and lasting memory.
 */
import type { Fsmd } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { type Claim, settingOf, stateOnEntry } from './claim.js';
import type { Journal } from './evidence/journal.js';
import { Side } from './execution/side.js';
import { describeSlot, ENDING, EVENTS, objectSlot, RESULT } from './execution/slots.js';
import { Variables, variablesOf } from './execution/variables.js';
import { type Effort, Prover } from './prover/prover.js';
import { variablesIn } from './relation/hinted-facts.js';
import { type CutPoint, Lockstep } from './relation/lockstep.js';
import { partnerOf, regionsOf } from './relation/pair-cycles.js';
import { both } from './relation/relation.js';
import { StrayingRules } from './relation/straying-rules.js';
import type { Term } from './terms/term.js';
import { Terms } from './terms/terms.js';
import { Unproved } from './unproved.js';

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
  const walks = lockstep.run(
    regions,
    both((side) => stateOnEntry(sides[side], claim.fixedArguments)),
    '',
  );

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
