/**
 * Joins the states of the blocks into one machine. A block that is only a little logic and a branch gets no state:
 * the state that leads to it does its work too, where the cycle has room.
 *
 *     inner:  …; branch more -> inner, else latch         inner:  …; j = add i, 1; again = ult j, n
 *     latch:  j = add i, 1; again = ult j, n                      more -> inner
 *             branch again -> outer(j), else done                 again -> outer (i := j)
 *                                                                 else done
 */
import { type Action, type State, type Transition, transitionsOf, type Update } from '../fsmd/fsmd.js';
import { Emitter } from '../ir/emitter.js';
import { flowGraphOf } from '../ir/flow-graph.js';
import { mapOperands, resultOf } from '../ir/instruction.js';
import { type Operand, TRUE, value } from '../ir/operand.js';
import type { Block, Branch, Edge } from '../ir/program.js';
import { blockNamed, edgesOf, mapTerminatorOperands } from '../ir/traverse.js';
import { byName, lookup, obtain } from '../support/collections.js';
import { type BlockPlan, conditionsOf, type Departure, type Setting } from './block-plan.js';
import { type Arrival, arrivalAfter, FROM_REGISTER } from './delays.js';
import { unknownFor } from './devices.js';
import type { Operation } from './operation.js';

/** The updates that a transition has gathered, by the name of their variable. */
type Gathered = ReadonlyMap<string, Update>;

/** A transition in the making. It is `shared` once it has passed a block that other edges lead to as well. */
interface Path {
  readonly guard: Operand;
  readonly gathered: Gathered;
  readonly shared: boolean;
}

/** How many blocks one state may take over, and how large a block is still copied into each of several. */
const MOST_ABSORBED = 12;
const LARGEST_COPIED = 6;

/** Loop headers and `pinned` blocks keep their states. */
export function linkStates(
  plans: ReadonlyMap<string, BlockPlan>,
  pinned: ReadonlySet<string>,
  setting: Setting,
): State[] {
  const { fn, names } = setting;
  const graph = flowGraphOf(fn);
  const headers = graph.blocks.filter((_, block) => graph.predecessors[block].some((source) => source >= block));
  const kept = new Set([...pinned, ...headers.map(({ name }) => name)]);
  const reached = new Set([fn.blocks[0].name]);
  const rows = new Map<string, State[]>();
  for (const block of reached) {
    const { states, departure } = lookup(plans, block);
    const stateNames = states.map((_, position) => (position === 0 ? block : names.fresh(`${block}.c${position}`)));
    const row = states.map(({ actions, updates }, position): State => {
      const onward = { guard: departure.stay ?? TRUE, updates, target: stateNames[(position + 1) % states.length] };
      const name = stateNames[position];
      if (position !== departure.state)
        return { name, actions, next: { kind: 'choice', transitions: [{ ...onward, guard: TRUE }] } };
      const state = new Departing(actions, departure, plans, kept, setting).state(name, departure.stay && onward);
      for (const { target } of transitionsOf(state)) if (plans.has(target)) reached.add(target);
      return state;
    });
    rows.set(block, row);
  }
  return graph.blocks.flatMap(({ name }) => rows.get(name) ?? []);
}

/** Builds the state in which a block is left. */
class Departing {
  private readonly emitter: Emitter;
  private readonly absorbedActions: Action[] = [];
  private readonly arrivals: Map<string, Arrival>;
  private readonly transitions: Transition[] = [];
  private readonly operations = new Map<Block, Operation[]>();
  private absorbed = 0;

  constructor(
    private readonly actions: readonly Action[],
    private readonly departure: Departure,
    private readonly plans: ReadonlyMap<string, BlockPlan>,
    private readonly kept: ReadonlySet<string>,
    private readonly setting: Setting,
  ) {
    this.emitter = new Emitter(setting.names);
    this.arrivals = new Map(departure.arrivals);
  }

  state(name: string, stay: Transition | undefined): State {
    const { terminator, updates } = this.departure;
    if (terminator.kind !== 'branch') return { name, actions: this.actions, next: terminator };
    if (stay) this.transitions.push(stay);
    const gathered = new Map(updates.map((update) => [update.variable.name, update]));
    // A pipelined loop that has no exit never gets past its first transition.
    if (stay?.guard !== TRUE) this.branch(terminator, { guard: TRUE, gathered, shared: false });
    const actions = [...this.actions, ...this.absorbedActions];
    return {
      name,
      actions,
      next: this.immediateExit() ?? { kind: 'choice', transitions: this.transitions, location: terminator.location },
    };
  }

  /** A jump to a block that does nothing but return is a return. */
  private immediateExit(): State['next'] | undefined {
    const [{ target, updates }, ...others] = this.transitions;
    if (others.length > 0 || !this.plans.has(target) || !this.mayAbsorb(target)) return undefined;
    const { instructions, terminator } = blockNamed(this.setting.fn, target);
    const gathered = new Map(updates.map((update) => [update.variable.name, update]));
    const exit = mapTerminatorOperands(terminator, (operand) => current(operand, gathered));
    return instructions.length === 0 && exit.kind !== 'branch' ? exit : undefined;
  }

  private branch({ cases, otherwise }: Branch, path: Path): void {
    for (const { condition, edge } of cases) {
      const guard = this.emitter.both(path.guard, current(condition, path.gathered));
      for (const instruction of this.emitter.take())
        if (instruction.kind === 'compute') this.absorbedActions.push(instruction);
      this.follow(edge, { ...path, guard });
    }
    this.follow(otherwise, path);
  }

  private follow({ target, args }: Edge, path: Path): void {
    const { fn } = this.setting;
    const block = blockNamed(fn, target);
    const gathered = new Map(path.gathered);
    block.parameters.forEach((variable, position) =>
      gathered.set(variable.name, { variable, value: current(args[position], path.gathered) }),
    );
    const graph = flowGraphOf(fn);
    const shared = path.shared || graph.predecessors[graph.numberOf(target)].length > 1;
    if (block.terminator.kind === 'branch' && this.absorb(block, gathered, shared))
      return this.branch(block.terminator, { guard: path.guard, gathered, shared });
    const { setOnEntry, unknownOnEntry } = lookup(this.plans, target);
    const assigned =
      unknownOnEntry.length > 0 ? byName(this.actions.flatMap((action) => resultOf(action) ?? [])) : undefined;
    const unknown = unknownOnEntry.filter(({ name }) => !assigned?.has(name));
    const updates = [
      ...gathered.values(),
      ...setOnEntry,
      ...unknown.map((variable) => ({ variable, value: unknownFor(variable) })),
    ];
    this.transitions.push({ guard: path.guard, updates, target });
  }

  private mayAbsorb(block: string): boolean {
    return this.setting.effort === 'best' && !this.kept.has(block);
  }

  /** Takes the block's logic into this state, if it fits, and gathers its results. */
  private absorb(block: Block, gathered: Map<string, Update>, shared: boolean): boolean {
    const { catalogue, delays, names } = this.setting;
    const isJump = block.instructions.length === 0 && edgesOf(block.terminator).length === 1;
    if (!this.mayAbsorb(block.name) || this.absorbed >= (isJump ? 8 * MOST_ABSORBED : MOST_ABSORBED)) return false;
    if (shared && !isCheapToCopy(block)) return false;
    const operations = obtain(this.operations, block, () => catalogue.operationsOf(block.instructions));
    const trial = new Map<string, Arrival>();
    const arrivalOf = (operand: Operand): Arrival => {
      const source = current(operand, gathered);
      return (source.kind === 'value' && (trial.get(source.name) ?? this.arrivals.get(source.name))) || FROM_REGISTER;
    };
    for (const { delay, inputs, result } of operations) {
      if (!delay || !result) return false;
      const arrival = arrivalAfter(inputs.map(arrivalOf), delay);
      if (delay.time > 0 && arrival.time + delays.registerSetup > delays.budget) return false;
      trial.set(result.name, arrival);
    }
    const deadline = delays.budget - delays.controlSetup - delays.lookupTable / 2;
    if (conditionsOf(block.terminator).some((condition) => arrivalOf(condition).time > Math.max(0, deadline)))
      return false;
    for (const { action } of operations) {
      const copy = action && mapOperands(action, (operand) => current(operand, gathered));
      if (copy?.kind !== 'compute') continue;
      const early = value(names.fresh(copy.result.name), copy.result.width);
      this.absorbedActions.push({ ...copy, result: early });
      this.arrivals.set(early.name, lookup(trial, copy.result.name));
      gathered.set(copy.result.name, { variable: copy.result, value: early });
    }
    this.absorbed++;
    return true;
  }
}

/** Copies that do not depend on the block's parameters compute the same, so the binder makes them one again. */
function isCheapToCopy({ instructions, parameters, terminator }: Block): boolean {
  if (instructions.length + conditionsOf(terminator).length > LARGEST_COPIED) return false;
  const own = byName(parameters);
  const usesParameter = (operand: Operand): boolean => operand.kind === 'value' && own.has(operand.name);
  return instructions.every((instruction) => instruction.kind === 'compute' && !instruction.args.some(usesParameter));
}

function current(operand: Operand, gathered: Gathered): Operand {
  return (operand.kind === 'value' && gathered.get(operand.name)?.value) || operand;
}
