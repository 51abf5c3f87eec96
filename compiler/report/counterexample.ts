/** Runs both sides of a refuted step on the inputs that tell them apart, and notes the path that each takes. */
import type { System } from '../fsmd/fsmd.js';
import { signed } from '../support/bits.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { describeCall } from '../validate/refutation/describe.js';
import { type Counterexample as Found, Refuter, SHORT } from '../validate/refutation/index.js';
import { Runner } from '../validate/refutation/runner.js';
import type { Counterexample, Path, Visit } from './data.js';
import type { Places } from './places.js';

interface Entry {
  readonly state: string;
  readonly location?: SourceLocation;
  readonly accesses: { readonly text: string; readonly writes: boolean }[];
}

const MOST_STEPS = 200_000;
/** So many states are shown at each end of a path, and on each side of its first write that the other lacks. */
const CONTEXT = 8;

/** The search is the validator's, and deterministic, so it finds again what the validator found. */
export async function counterexampleOf(
  [before, after]: readonly [System, System],
  places: Places,
): Promise<Counterexample | undefined> {
  const refuter = new Refuter({ before, after });
  const difference = await refuter.search(SHORT);
  if (!difference) return undefined;
  const found = refuter.explain(difference);
  const runs = { before: follow(before, found), after: follow(after, found) };
  const pathOf = (side: keyof typeof runs, other: keyof typeof runs): Path => ({
    outcome: found.outcomes[side],
    parting: places.of(found.parting[side]),
    visits: abridge(runs[side], runs[other], places),
  });
  return {
    inputs: found.trial.map((call) => describeCall(call, found.boundary)),
    before: pathOf('before', 'after'),
    after: pathOf('after', 'before'),
  };
}

function follow(system: System, { trial, boundary }: Found): Entry[] {
  const entries: Entry[] = [];
  const runner = new Runner(system, boundary, {
    state: (_, { name, actions, next }) => {
      const location = actions.find((action) => action.location)?.location ?? next.location;
      entries.push({ state: name, location, accesses: [] });
    },
    access: (_, action, place, bits) => {
      const word = 'object' in action ? `${action.object}[${place}]` : boundary.nameOf(place);
      const value = signed(bits, 'result' in action ? action.result.width : action.value.width);
      const writes = 'value' in action;
      entries.at(-1)?.accesses.push({ text: writes ? `${word} = ${value}` : `${word} gives ${value}`, writes });
    },
  });
  for (const call of trial) {
    entries.length = 0;
    runner.call(call, MOST_STEPS);
  }
  return entries;
}

/** Passes add and remove reads freely, so only writes are compared. */
function abridge(own: readonly Entry[], other: readonly Entry[], places: Places): Path['visits'] {
  const theirs = new Set(other.flatMap(({ accesses }) => accesses.map(({ text }) => text)));
  const isForeign = ({ text, writes }: Entry['accesses'][number]): boolean => writes && !theirs.has(text);
  const centres = [0, own.length - 1, own.findIndex(({ accesses }) => accesses.some(isForeign))];
  const visits: (Visit | number)[] = [];
  own.forEach(({ state, location, accesses }, position) => {
    const last = visits.at(-1);
    if (centres.some((centre) => Math.abs(position - centre) <= CONTEXT)) {
      const shown = accesses.map((access) => ({ text: access.text, foreign: isForeign(access) }));
      visits.push({ state, place: places.of(location), accesses: shown });
    } else if (typeof last === 'number') visits[visits.length - 1] = last + 1;
    else visits.push(1);
  });
  return visits;
}
