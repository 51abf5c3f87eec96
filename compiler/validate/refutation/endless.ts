/**
 * Shows that a run never ends: it comes back to a state with the same values in all that decides its way.
 * What does not bear on a guard, such as a counter of the trips, may go on changing. Brent's method finds the
 * repetition: each state is compared with a snapshot that is renewed at doubling distances.
 */
import { type Action, type Fsmd, type State, type System, transitionsOf } from '../../fsmd/fsmd.js';
import { operandsOf, resultOf } from '../../ir/instruction.js';
import type { Operand } from '../../ir/operand.js';
import { byName, obtain } from '../../support/collections.js';
import type { Boundary, Trial } from './boundary.js';
import { Runner } from './runner.js';

/** What the guards of some states depend on. Variables go by `machine variable`. */
interface Slice {
  readonly states: ReadonlyMap<State, Fsmd>;
  readonly variables: readonly string[];
  readonly objects: readonly string[];
}

interface Snapshot {
  readonly machine: Fsmd;
  readonly state: State;
  readonly slice: Slice;
  readonly values: readonly (bigint | undefined)[];
  readonly contents: readonly Uint8Array[];
}

const [WORLD, GUARDS] = ['<outside>', '<guards>'];
const FIRST_DISTANCE = 16;

class Repetition extends Error {
  constructor(readonly state: State) {
    super();
  }
}

export class EndlessWatch {
  private readonly runner: Runner;
  private readonly values = new Map<string, bigint>();
  private visited = new Map<State, Fsmd>();
  private snapshot?: Snapshot;
  private distance = 0;
  private remaining = Infinity;

  constructor(
    private readonly system: System,
    boundary: Boundary,
  ) {
    this.runner = new Runner(system, boundary, {
      state: (machine, state) => this.enter(machine, state),
      assignment: (machine, { name }, bits) => this.values.set(`${machine.name} ${name}`, bits),
    });
  }

  /** A state of the cycle in which the last call of the trial is caught, if one is seen. The earlier calls must end. */
  cycleOf(trial: Trial, mostSteps: number): State | undefined {
    this.runner.restart();
    [this.snapshot, this.remaining] = [undefined, Infinity];
    for (const call of trial.slice(0, -1)) this.runner.call(call, Infinity);
    this.values.clear();
    [this.visited, this.distance, this.remaining] = [new Map<State, Fsmd>(), FIRST_DISTANCE, FIRST_DISTANCE];
    try {
      this.runner.call(trial[trial.length - 1], mostSteps);
      return undefined;
    } catch (error) {
      if (error instanceof Repetition) return error.state;
      throw error;
    }
  }

  private enter(machine: Fsmd, state: State): void {
    const { snapshot } = this;
    if (state === machine.states[0])
      for (const { name } of machine.parameters) this.values.delete(`${machine.name} ${name}`);
    if (snapshot?.state === state && this.repeats(snapshot)) throw new Repetition(state);
    this.visited.set(state, machine);
    if (snapshot?.machine === machine && state.next.kind !== 'choice') {
      // The cycle is not within this call, so the caller's is tried.
      [this.snapshot, this.remaining] = [undefined, 1];
    } else if (snapshot && !snapshot.slice.states.has(state)) {
      this.snapshot = undefined;
    } else if (--this.remaining <= 0 && state.next.kind === 'choice') {
      this.takeSnapshot(machine, state);
    }
  }

  private takeSnapshot(machine: Fsmd, state: State): void {
    const slice = sliceOf(this.visited, this.system);
    this.snapshot = slice && {
      machine,
      state,
      slice,
      values: slice.variables.map((variable) => this.values.get(variable)),
      contents: slice.objects.map((object) => this.runner.interpreter.contents(object).slice()),
    };
    if (this.visited.size > 0 && this.runner.interpreter.steps >= 2 * this.distance) {
      this.distance *= 2;
      this.visited = new Map();
    }
    this.remaining = this.distance;
  }

  private repeats({ slice, values, contents }: Snapshot): boolean {
    const { interpreter } = this.runner;
    return (
      slice.variables.every((variable, position) => this.values.get(variable) === values[position]) &&
      slice.objects.every((object, position) => Buffer.compare(interpreter.contents(object), contents[position]) === 0)
    );
  }
}

/** Undefined where the way depends on what the world does meanwhile. */
function sliceOf(states: ReadonlyMap<State, Fsmd>, system: System): Slice | undefined {
  const machines = byName(system.machines);
  const sources = new Map<string, string[]>();
  const flow = (to: string, from: readonly string[]): void => void obtain(sources, to, () => []).push(...from);
  const changesWorld = (action: Action): boolean =>
    action.kind === 'store' || (action.kind === 'call' && !machines.has(action.callee));
  const isWorldStill = ![...states.keys()].some(({ actions }) => actions.some(changesWorld));

  for (const [state, { name }] of states) {
    const keys = (operands: readonly Operand[]): string[] =>
      operands.flatMap((operand) => (operand.kind === 'value' ? [`${name} ${operand.name}`] : []));
    for (const action of state.actions) {
      const [operands, result] = [keys(operandsOf(action)), resultOf(action)];
      const callee = action.kind === 'call' ? machines.get(action.callee) : undefined;
      const feed = (from: readonly string[]): void => result && flow(`${name} ${result.name}`, from);
      feed(callee ? [`${callee.name} <result>`] : operands);
      if (action.kind === 'read') feed([`@${action.object}`]);
      else if (action.kind === 'write') flow(`@${action.object}`, operands);
      else if (action.kind === 'probe' || action.kind === 'unset') flow(GUARDS, operands);
      else if (action.kind === 'load' && (action.volatile || !isWorldStill)) feed([WORLD]);
      else if (action.kind === 'call' && !callee) feed([WORLD]);
      else if (action.kind === 'call')
        callee?.parameters.forEach((parameter, at) =>
          flow(`${callee.name} ${parameter.name}`, keys([action.args[at]])),
        );
    }
    if (state.next.kind === 'return' && state.next.value) flow(`${name} <result>`, keys([state.next.value]));
    for (const { guard, updates } of transitionsOf(state)) {
      flow(GUARDS, keys([guard]));
      for (const { variable, value } of updates) flow(`${name} ${variable.name}`, keys([value]));
    }
  }
  const relevant = new Set(sources.get(GUARDS));
  for (const key of relevant) for (const source of sources.get(key) ?? []) relevant.add(source);
  if (relevant.has(WORLD)) return undefined;
  const objects = [...relevant].filter((key) => key.startsWith('@')).map((key) => key.slice(1));
  return { states: new Map(states), variables: [...relevant].filter((key) => !key.startsWith('@')), objects };
}
