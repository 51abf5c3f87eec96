/** Claims about one call that starts from any private state, from which claims about all sequences of calls follow. */
import { isDeepStrictEqual } from 'node:util';
import { type MemoryObject, wordCount } from '../../ir/memory-object.js';
import { settingOf } from '../claim.js';
import type { NestClaim } from '../nests/index.js';
import { both } from '../relation/relation.js';
import type { StateClaim } from '../stateful/step.js';
import { Terms } from '../terms/terms.js';
import { effectsOfWholes, stateOf, twinOf, type Wholes, withObjectsRenamed } from './whole-machines.js';

/** An array that is larger takes no part in a hypothesis, if it has a twin. */
const MOST_WORDS_APART = 128;

/** Private objects of one name, shape and initialiser: the old side's for each of the new side's. */
export type Twins = ReadonlyMap<string, string>;

export function twinsIn(wholes: Wholes): Twins {
  const state = stateOf(wholes);
  const startOf = ({ size, wordBytes, initial }: MemoryObject): unknown => [size, wordBytes, initial];
  const areTwins = (old: MemoryObject, fresh: MemoryObject): boolean =>
    old !== fresh && fresh.name === twinOf(old.name) && isDeepStrictEqual(startOf(old), startOf(fresh));
  return new Map(
    state.flatMap((old) => state.filter((fresh) => areTwins(old, fresh)).map(({ name }) => [name, old.name])),
  );
}

/** Twins start equal and must end equal. Other private objects start with anything, and may end so. */
export function claimForEachCall(wholes: Wholes, twins: Twins): NestClaim {
  const state = new Set(stateOf(wholes).map(({ name }) => name));
  const machines = both((side) => withObjectsRenamed(wholes.machines[side], (name) => twins.get(name) ?? name));
  // Open objects are the ones that start with any contents.
  const objects = wholes.objects.map((object) => (state.has(object.name) ? { ...object, open: true } : object));
  const setting = settingOf(
    { machines, effects: effectsOfWholes({ machines, objects }), hints: {}, isWholeProgram: true },
    new Terms(),
  );
  const lasting = setting.lasting.filter((name) => !state.has(name) || twins.has(twinOf(name)));
  // A function without a definition sees what is really open, and nothing of the state.
  const effects = effectsOfWholes({ machines, objects: wholes.objects });
  return { machines, setting: { ...setting, effects, lasting }, isWholeProgram: true, state };
}

export function claimAboutState(wholes: Wholes): StateClaim {
  const state = stateOf(wholes);
  const large = new Set(state.filter((object) => wordCount(object) > MOST_WORDS_APART).map(({ name }) => name));
  const twins = new Map([...twinsIn(wholes)].filter(([name]) => large.has(name)));
  const { machines, setting } = claimForEachCall(wholes, twins);
  return { machines, setting, state: state.filter(({ name }) => !twins.has(twinOf(name))) };
}
