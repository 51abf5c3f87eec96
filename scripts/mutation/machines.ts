/** Faults planted in a machine: in its actions, its controller, its variables, and the hints that come with it. */
import { type Action, type Fsmd, type State, type Transition, transitionsOf } from '../../compiler/fsmd/fsmd.js';
import type { Hints, Invariant, Region } from '../../compiler/fsmd/hints.js';
import { mapOperands, resultOf } from '../../compiler/ir/instruction.js';
import { constant, FALSE, isConstant, type Operand, TRUE, value, type Value } from '../../compiler/ir/operand.js';
import { ones } from '../../compiler/support/bits.js';
import type { Random } from '../../compiler/support/random.js';
import { nearby, replaceOperand, RUN_FAULTS, type RunFault } from './actions.js';

export interface Site {
  readonly machine: Fsmd;
  readonly state: State;
  readonly hints: Hints;
  readonly random: Random;
}

export type MachineFault = (site: Site) => { readonly machine: Fsmd; readonly hints?: Hints } | undefined;

export const MACHINE_FAULTS: Readonly<Record<string, MachineFault>> = {
  ...Object.fromEntries(Object.entries(RUN_FAULTS).map(([name, fault]) => [name, inActions(fault)])),
  guard: inTransition((transition, { state }) =>
    transition === transitionsOf(state).at(-1) ? undefined : { ...transition, guard: FALSE },
  ),
  'negated guard': (site) => {
    const [first, ...others] = transitionsOf(site.state);
    if (others.length === 0) return undefined;
    const guard = value('negated-guard', 1);
    const negation: Action = { kind: 'compute', result: guard, operator: 'xor', args: [first.guard, TRUE] };
    return withState(
      site,
      withTransitions({ ...site.state, actions: [...site.state.actions, negation] }, [{ ...first, guard }, ...others]),
    );
  },
  'branch target': inTransition((transition, { machine, state, random }) => {
    const following = machine.states.filter(({ name }) => name === transition.target);
    const targets = [state, ...following]
      .flatMap(transitionsOf)
      .map(({ target }) => target)
      .filter((target) => target !== transition.target);
    return targets.length > 0 ? { ...transition, target: random.pick(targets) } : undefined;
  }),
  'silent loop': inTransition((transition, { machine, state }) =>
    state === machine.states[0] ? undefined : { ...transition, updates: [], target: state.name },
  ),
  'dropped update': inUpdate(() => []),
  'initial value': inUpdate(({ variable, value: old }, { random }) =>
    old.kind === 'constant' ? [{ variable, value: nearby(old, random) }] : undefined,
  ),
  'merged variables': mergeVariables,
  'believed bound': believeBound,
};

/** A pipelined loop has chains of variables, one link for each trip, and a bit for each stage that is filled. */
export const PIPELINE_FAULTS: Readonly<Record<string, MachineFault>> = {
  'wrong distance': (site) => skipLink(site, (operand) => operand.width > 1),
  'lost epilogue': (site) => skipLink(site, (operand) => operand.width === 1),
  'lost prologue': inUpdate(({ variable, value: old }) =>
    old.width === 1 && isConstant(old, 0n) ? [{ variable, value: TRUE }] : undefined,
  ),
  'lost stage bit': inActions(RUN_FAULTS['lost predicate']),
};

/** Hints that are wrong in one respect. */
export function falsify(hints: Hints, machine: Fsmd, random: Random): Hints {
  const shifted = (counts?: ReadonlyMap<string, number>): Map<string, number> =>
    new Map([...(counts ?? [])].map(([head, count]) => [head, Math.max(0, count + random.pick([-1, 1]))]));
  const narrowed = (invariant: Invariant): Invariant =>
    invariant.kind === 'bounds'
      ? { ...invariant, greatest: (invariant.least + invariant.greatest) / 2n }
      : { ...invariant, formula: constant(0, invariant.formula.kind === 'word' ? 32 : invariant.formula.width) };
  const states = machine.states.map(({ name }) => name);
  const options: Hints[] = [
    { renamesVariables: !hints.renamesVariables },
    { cutPoints: new Map(hints.cutPoints).set(random.pick(states), random.pick(states)) },
    {
      unrolled: hints.unrolled?.size ? shifted(hints.unrolled) : new Map([[random.pick(states), 1 + random.below(3)]]),
    },
    { fillTrips: hints.fillTrips?.size ? shifted(hints.fillTrips) : new Map([[random.pick(states), 1]]) },
    ...(hints.reordered
      ? ['entry', 'exit'].map((end) => ({ reordered: { ...(hints.reordered as Region), [end]: random.pick(states) } }))
      : []),
    ...(hints.inlined?.length ? [{ inlined: hints.inlined.slice(1) }] : []),
    ...(hints.invariants?.size
      ? [{ invariants: new Map([...hints.invariants].map(([head, all]) => [head, all.map(narrowed)])) }]
      : []),
  ];
  return { ...hints, ...random.pick(options) };
}

function withState({ machine, state }: Site, changed: State): { machine: Fsmd } {
  return { machine: { ...machine, states: machine.states.map((other) => (other === state ? changed : other)) } };
}

function withTransitions(state: State, transitions: readonly Transition[]): State {
  return { ...state, next: { kind: 'choice', transitions, location: state.next.location } };
}

function inActions(fault: RunFault): MachineFault {
  return (site) => {
    const { state, random } = site;
    const actions =
      state.actions.length > 0 ? fault(state.actions, random.below(state.actions.length), random) : undefined;
    return actions && withState(site, { ...state, actions: actions as Action[] });
  };
}

function inTransition(change: (transition: Transition, site: Site) => Transition | undefined): MachineFault {
  return (site) => {
    const transitions = transitionsOf(site.state);
    const at = site.random.below(transitions.length);
    const changed = transitions.length > 0 ? change(transitions[at], site) : undefined;
    return changed && withState(site, withTransitions(site.state, transitions.with(at, changed)));
  };
}

function inUpdate(
  change: (update: Transition['updates'][number], site: Site) => Transition['updates'] | undefined,
): MachineFault {
  return inTransition((transition, site) => {
    const at = site.random.below(transition.updates.length);
    const changed = transition.updates.length > 0 ? change(transition.updates[at], site) : undefined;
    return changed && { ...transition, updates: transition.updates.toSpliced(at, 1, ...changed) };
  });
}

/** Uses what a variable will hold a trip later. */
function skipLink(site: Site, fits: (operand: Operand) => boolean): ReturnType<MachineFault> {
  const { machine, random } = site;
  const links = machine.states
    .flatMap(transitionsOf)
    .flatMap(({ updates }) => updates.filter((update) => update.value.kind === 'value'));
  const earlier = (operand: Operand): Operand | undefined =>
    fits(operand)
      ? links.findLast(({ variable }) => operand.kind === 'value' && variable.name === operand.name)?.value
      : undefined;
  const inGuard = inTransition((transition) => {
    const guard = earlier(transition.guard);
    return guard && { ...transition, guard };
  });
  const inLink = inUpdate(({ variable, value: old }) => {
    const substitute = earlier(old);
    return substitute && [{ variable, value: substitute }];
  });
  const inOperand = inActions((run, at) => {
    const changed = replaceOperand(run[at], random, earlier);
    return changed && run.with(at, changed);
  });
  return random.pick([inGuard, inLink, inOperand])(site);
}

/** Two variables that transitions update share one register. */
function mergeVariables({ machine, state, random }: Site): ReturnType<MachineFault> {
  const updated = (from: State): Value[] =>
    transitionsOf(from).flatMap(({ updates }) => updates.map(({ variable }) => variable));
  const lost = updated(state).at(random.below(updated(state).length));
  const others = [...updated(state), ...updated(random.pick(machine.states))].filter(
    ({ name, width }) => width === lost?.width && name !== lost.name,
  );
  if (!lost || others.length === 0) return undefined;
  const kept = random.pick(others);
  const rename = <T extends Operand>(operand: T): T | Value =>
    operand.kind === 'value' && operand.name === lost.name ? kept : operand;
  const renameIn = ({ name, actions, next }: State): State => ({
    name,
    actions: actions.map((action) => {
      const result = resultOf(action);
      return { ...mapOperands(action, rename), ...(result && { result: rename(result) }) } as Action;
    }),
    next:
      next.kind === 'choice'
        ? {
            ...next,
            transitions: next.transitions.map(({ guard, updates, target }) => {
              const renamed = updates.map((update) => ({
                variable: rename(update.variable),
                value: rename(update.value),
              }));
              return {
                guard: rename(guard),
                target,
                updates: [...new Map(renamed.map((update) => [update.variable.name, update])).values()],
              };
            }),
          }
        : next.kind === 'return'
          ? { ...next, value: next.value && rename(next.value) }
          : { ...next, code: rename(next.code) },
  });
  return { machine: { ...machine, states: machine.states.map(renameIn) } };
}

/** Cuts a variable to a few bits, and gives the bound that would excuse it. */
function believeBound(site: Site): ReturnType<MachineFault> {
  const { state, hints, random } = site;
  const transitions = transitionsOf(state);
  const transition = transitions.at(random.below(transitions.length));
  const update = transition?.updates.at(random.below(transition.updates.length));
  if (!transition || update?.value.kind !== 'value' || update.value.width < 3) return undefined;
  const { variable } = update;
  const greatest = ones(1 + random.below(Math.min(8, variable.width - 1)));
  const cut = value(`${variable.name}-cut`, variable.width);
  const action: Action = {
    kind: 'compute',
    result: cut,
    operator: 'and',
    args: [update.value, constant(greatest, cut.width)],
  };
  const changed = {
    ...transition,
    updates: transition.updates.map((other) => (other === update ? { variable, value: cut } : other)),
  };
  const bounds: Invariant = { kind: 'bounds', variable: variable.name, least: 0n, greatest };
  const invariants = new Map(hints.invariants).set(transition.target, [
    bounds,
    ...(hints.invariants?.get(transition.target) ?? []),
  ]);
  const mutated = withTransitions(
    { ...state, actions: [...state.actions, action] },
    transitions.map((other) => (other === transition ? changed : other)),
  );
  return { ...withState(site, mutated), hints: { ...hints, invariants } };
}
