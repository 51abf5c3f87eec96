/**
 * A step that reorders the loops of one region. The rest of the two machines is the same text, so they stay in step if
 * each run of the region, from equal memories and equal live variables, ends and leaves both equal again. That is a
 * claim about two small machines: the regions, with what is live at the entry as parameters, and what is live at the
 * exit written to objects.
 */
import { isDeepStrictEqual } from 'node:util';
import { type Action, type Fsmd, type State, transitionsOf } from '../fsmd/fsmd.js';
import type { Region } from '../fsmd/hints.js';
import type { MemoryObject } from '../ir/memory-object.js';
import { constant, FALSE, TRUE, type Value, value } from '../ir/operand.js';
import { ones } from '../support/bits.js';
import { lookup } from '../support/collections.js';
import { reversePostorder } from '../support/graph.js';
import { type Claim, settingOf } from './claim.js';
import type { Journal } from './evidence/journal.js';
import { variablesOf } from './execution/variables.js';
import { type NestClaim, proveNests } from './nests/index.js';
import { both, type Both, SIDES } from './relation/relation.js';
import { Terms } from './terms/terms.js';
import { Unproved } from './unproved.js';

const BUDGET = 5_000_000;
const MOST_TERM_WORK = 300_000;
const RESULT_BYTES = 8;

export function proveReordered(claim: Claim, region: Region, journal?: Journal): void {
  proveNests(claimAboutRegion(claim, region), BUDGET, journal);
}

function claimAboutRegion({ machines, effects }: Claim, region: Region): NestClaim {
  checkRestIsSame(machines, region);
  const inside = both((side) => statesFrom(machines[side], region.entry, region.exit));
  const assigned = SIDES.flatMap((side) =>
    inside[side].flatMap(({ name }) => [...lookup(variablesOf(machines[side]).assigned, name)]),
  );
  const parameters = liveOnEitherSide(machines, region.entry);
  const results = liveOnEitherSide(machines, region.exit).filter(({ name }) => assigned.includes(name));
  const outlined = both((side): Fsmd => {
    const start: State = {
      name: '<start>',
      actions: [],
      next: { kind: 'choice', transitions: [{ guard: TRUE, updates: [], target: region.entry }] },
    };
    const end: State = { name: region.exit, actions: results.flatMap(keep), next: { kind: 'return' } };
    return { ...machines[side], parameters, resultWidth: 0, locals: [], states: [start, ...inside[side], end] };
  });
  for (const side of SIDES) {
    if (inside[side].some(({ next, actions }) => next.kind !== 'choice' || actions.some(({ kind }) => kind === 'call')))
      throw new Unproved('the reordered region calls, returns or traps');
    const given = new Set(parameters.map(({ name }) => name));
    if (![...variablesOf(outlined[side]).liveAt('<start>')].every((name) => given.has(name)))
      throw new Unproved('one side of the reordered region leaves a variable unassigned');
  }
  const claim = { machines: outlined, effects: effects.withObjects(results.map(objectFor)), hints: {} };
  return { machines: outlined, setting: settingOf(claim, new Terms(MOST_TERM_WORK)) };
}

function checkRestIsSame(machines: Both<Fsmd>, { entry, exit }: Region): void {
  const { before, after } = both((side) => {
    const machine = machines[side];
    if (entry === exit || ![entry, exit].every((name) => variablesOf(machine).states.has(name)))
      throw new Unproved('the reordered region has no entry or no exit');
    const [{ name }] = machine.states;
    return { ...machine, states: [name, statesFrom(machine, name, entry), statesFrom(machine, exit, entry)] };
  });
  if (!isDeepStrictEqual(before, after)) throw new Unproved('the step changed more than the reordered region');
}

/** The states that a run passes from `first` on, before it comes to `limit`. */
function statesFrom(machine: Fsmd, first: string, limit: string): State[] {
  const { states } = variablesOf(machine);
  const successorsOf = (name: string): string[] =>
    name === limit ? [] : transitionsOf(lookup(states, name)).map(({ target }) => target);
  return reversePostorder(first, successorsOf).flatMap((name) => (name === limit ? [] : [lookup(states, name)]));
}

function liveOnEitherSide(machines: Both<Fsmd>, state: string): Value[] {
  const variables = SIDES.map((side) => variablesOf(machines[side]));
  return [...new Set(variables.flatMap((side) => [...side.liveAt(state)]))].map((name) => {
    const [width, ...others] = variables.flatMap(({ widths }) => widths.get(name) ?? []);
    if (others.some((other) => other !== width)) throw new Unproved(`'${name}' has another width on each side`);
    return value(name, width);
  });
}

function objectFor({ name }: Value): MemoryObject {
  return {
    name: `<${name}>`,
    type: { kind: 'integer', size: RESULT_BYTES, signed: false },
    size: RESULT_BYTES,
    wordBytes: RESULT_BYTES,
    storage: 'static',
    readOnly: false,
    initial: new Uint8Array(),
    relocations: [],
    address: 0,
  };
}

/** A variable that is wider than a word makes the machine malformed. */
function keep(variable: Value): Action[] {
  const object = objectFor(variable).name;
  const word = variable.width === 8 * RESULT_BYTES ? variable : value(object, 8 * RESULT_BYTES);
  const mask = constant(ones(RESULT_BYTES), RESULT_BYTES);
  const write: Action = { kind: 'write', object, index: FALSE, value: word, mask, predicate: TRUE, volatile: false };
  return word === variable ? [write] : [{ kind: 'compute', result: word, operator: 'zext', args: [variable] }, write];
}
