/**
 * Checks that one machine is another with some of its states merged. The entry's image is the entry, and a
 * transition's target has the image that the same transition of the new machine leads to; no state may get two. Each
 * state that can be reached must have the effects, the guards and the exit of its image. A transition is left out
 * only if its guard is the constant false, or follows one that is the constant true.
 *
 * Merged states call their values by different names, so operands are compared by value numbers. On entry to each
 * state the live variables of both machines are partitioned into those that are equal, and the partition is refined
 * until it holds along every transition (Kildall's algorithm). Nothing is taken from the step that is checked.
 */
import { type Action, type Fsmd, type State, type Transition, transitionsOf } from '../fsmd/fsmd.js';
import { isEvent, mapOperands, resultOf } from '../ir/instruction.js';
import { isConstant, type Operand, operandKey, value } from '../ir/operand.js';
import { OPERATORS } from '../ir/operators.js';
import { lookup, obtain } from '../support/collections.js';
import { variablesOf } from './execution/variables.js';
import { both, type Both, SIDES } from './relation/relation.js';
import { Unproved } from './unproved.js';

/** A number is `#n`; a constant or a symbol is its own. */
type ValueNumber = string;

/** For each live variable of the old state, and then of its image, its value number. */
type Partition = readonly ValueNumber[];

/** Throws `Unproved` unless the two are bisimilar in this way. Both machines have one memory. */
export function checkBisimulation(machines: Both<Fsmd>): void {
  const widths = both((side) => [machines[side].resultWidth, ...machines[side].parameters.map(({ width }) => width)]);
  const oldLocals = new Set(machines.before.locals);
  if (widths.before.join() !== widths.after.join() || !machines.after.locals.every((local) => oldLocals.has(local)))
    throw new Unproved('the machines differ in their parameters, their result or their locals');

  const variables = both((side) => variablesOf(machines[side]));
  const images = new Map<string, string>();
  const partitions = new Map<string, Partition>();
  const pending = new Set<string>();
  const arrive = (states: Both<string>, numberOf: Both<(variable: string) => ValueNumber>): void => {
    if (obtain(images, states.before, () => states.after) !== states.after)
      throw new Unproved(`two states stand for '${states.before}'`);
    const numbers = SIDES.flatMap((side) => [...variables[side].liveAt(states[side])].map(numberOf[side]));
    const known = partitions.get(states.before);
    const refined = meet(known ?? numbers, numbers);
    if (known?.every((number, position) => number === refined[position])) return;
    partitions.set(states.before, refined);
    pending.add(states.before);
  };

  arrive(
    both((side) => machines[side].states[0].name),
    both((side) => (variable: string) => {
      const position = machines[side].parameters.findIndex(({ name }) => name === variable);
      return position < 0 ? `#${side} ${variable}` : `#${position}`;
    }),
  );
  for (const name of pending) {
    pending.delete(name);
    const names = { before: name, after: lookup(images, name) };
    const states = both((side) => lookup(variables[side].states, names[side]));
    const [partition, operations] = [lookup(partitions, name), new Map<string, ValueNumber>()];
    let position = 0;
    const runs = both((side) => {
      const live = [...variables[side].liveAt(names[side])];
      return new Run(new Map(live.map((variable) => [variable, partition[position++]])), operations);
    });
    if (runs.before.behaviourOf(states.before) !== runs.after.behaviourOf(states.after))
      throw new Unproved(`'${names.after}' may not do what '${name}' does`, states.before.next.location);
    const transitions = both((side) => possibleTransitions(states[side]));
    for (const taken of transitions.before.keys()) {
      arrive(
        both((side) => transitions[side][taken].target),
        both((side) => runs[side].after(transitions[side][taken])),
      );
    }
  }
}

/** Two places are equal in the result if they are in both. It is numbered in order, so that equal ones look alike. */
function meet(a: Partition, b: Partition): Partition {
  const classes = new Map<string, ValueNumber>();
  return a.map((number, position) =>
    number === b[position] && !number.startsWith('#')
      ? number
      : obtain(classes, JSON.stringify([number, b[position]]), () => `#${classes.size}`),
  );
}

function possibleTransitions(state: State): Transition[] {
  const possible = transitionsOf(state).filter(({ guard }) => !isConstant(guard, 0n));
  return possible.slice(0, possible.findIndex(({ guard }) => guard.kind === 'constant') + 1);
}

/** One state of one machine, run on value numbers. Both sides share `operations`. */
class Run {
  private readonly effects: string[] = [];

  constructor(
    private readonly numbers: Map<string, ValueNumber>,
    private readonly operations: Map<string, ValueNumber>,
  ) {}

  /** The effects in their order, and the guards or the exit. */
  behaviourOf(state: State): string {
    for (const action of state.actions) this.perform(action);
    const { next } = state;
    const operands =
      next.kind === 'choice'
        ? possibleTransitions(state).map(({ guard }) => guard)
        : [next.kind === 'trap' ? next.code : (next.value ?? [])].flat();
    const ending = next.kind === 'trap' ? next.reason : next.kind;
    return JSON.stringify([this.effects, ending, operands.map((operand) => this.numberOf(operand))]);
  }

  after({ updates }: Transition): (variable: string) => ValueNumber {
    const updated = new Map(updates.map((update) => [update.variable.name, this.numberOf(update.value)]));
    return (variable) => updated.get(variable) ?? lookup(this.numbers, variable);
  }

  private numberOf(operand: Operand): ValueNumber {
    return operand.kind === 'value' ? lookup(this.numbers, operand.name) : operandKey(operand);
  }

  private perform(action: Action): void {
    if (action.kind === 'probe' || action.kind === 'unset') return;
    if (action.kind === 'compute' && action.operator === 'copy') {
      this.numbers.set(action.result.name, this.numberOf(action.args[0]));
      return;
    }
    const spelling = this.spell(action);
    if (isEvent(action) || action.kind === 'write') this.effects.push(spelling);
    const result = resultOf(action);
    if (!result) return;
    // What is not merely computed depends on the effects before it.
    const key = action.kind === 'compute' ? spelling : `${this.effects.length} ${spelling}`;
    const number = obtain(this.operations, key, () => `#result ${this.operations.size}`);
    this.numbers.set(result.name, number);
  }

  /** Every field counts, so that one added to the IR later is compared too. */
  private spell(action: Action): string {
    if (action.kind === 'compute') {
      const args = action.args.map((arg) => this.numberOf(arg));
      if (OPERATORS[action.operator].commutative) args.sort();
      return JSON.stringify([action.operator, action.result.width, args]);
    }
    const numbered = mapOperands(action, (operand) => value(this.numberOf(operand), operand.width));
    const fields = Object.entries({ ...numbered, result: resultOf(action)?.width, location: undefined });
    return JSON.stringify(fields.filter(([, field]) => field !== undefined).sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
