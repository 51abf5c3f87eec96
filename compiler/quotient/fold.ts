/**
 * Folds a machine's data into its states, after Kumar, Zhou and Basu's "Finite Bisimulation of Reactive Untimed
 * Infinite State Systems Modeled as Automata with Variables". A state of the automaton is a state of the machine with
 * a class for each live variable. That is a bisimulation if, for given inputs, all members of a class take the same
 * transitions, give the same outputs, and arrive in one class. The condition is tested on the classes that are reached.
 */
import { isEverything, type Interval, wrapped } from '../analysis/interval.js';
import { type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import { value, type Value } from '../ir/operand.js';
import { lookup, obtain } from '../support/collections.js';
import { formatLocation, type SourceLocation } from '../support/diagnostics.js';
import { reversePostorder } from '../support/graph.js';
import { NameSupply, stemOf } from '../support/names.js';
import { type Variables, variablesOf } from '../validate/execution/variables.js';
import { classesMeeting, describeClass, type Landmarks, read, type Scale, scalesOf } from './classes.js';
import { type Datum, exactly, Findings, input, isExact, negationOf, truthIn } from './data.js';
import type { Reactive } from './reactive.js';
import type { StateGraph } from './state-graph.js';
import { narrowed, type Obstacle, Stepper, type Way } from './ways.js';

export type Folding =
  | (StateGraph & {
      readonly finite: true;
      /** The automaton is the machine's only for as long as these operations do not overflow. */
      readonly unlessOverflow: readonly SourceLocation[];
    })
  | { readonly finite: false; readonly obstacles: readonly Obstacle[] };

const MOST_STATES = 2000;
const MOST_WORK = 200_000;

/** `places` are states of the machine that are to show in the automaton, besides those at which its loops close. */
export function foldData(reactive: Reactive, places: readonly string[]): Folding {
  const attempt = (landmarks: Landmarks, keepsNumbers: boolean): Folding =>
    new AutomatonBuilder(reactive, new Set(places), scalesOf(reactive.machine, landmarks), keepsNumbers).fold();
  // The paper's partition; one that also sees a counter up to its limit; one for variables that take few values.
  const foldings: Folding[] = [];
  for (const [landmarks, keepsNumbers] of [
    ['compared', false],
    ['assigned', false],
    ['assigned', true],
  ] as const) {
    const folding = attempt(landmarks, keepsNumbers);
    if (folding.finite && folding.unlessOverflow.length === 0) return folding;
    foldings.push(folding);
  }
  return foldings.find(({ finite }) => finite) ?? foldings[1];
}

class TooLarge extends Error {}

interface Node {
  readonly name: string;
  readonly notes: readonly string[];
  /** Absent for the state after a trap. */
  readonly place?: string;
  readonly data: ReadonlyMap<string, Datum>;
}

/** A way that has come to a place, with the classes of some of the variables there. */
interface Arrival {
  readonly way: Way;
  readonly classes: readonly Interval[];
}

class AutomatonBuilder {
  private readonly variables: Variables;
  private readonly heads: ReadonlySet<string>;
  private readonly stepper: Stepper;
  private readonly nodes = new Map<string, Node>();
  private readonly names = new NameSupply();
  private readonly transitions: StateGraph['transitions'][number][] = [];
  /** One for each place in the source. */
  private readonly obstacles = new Map<string, Obstacle>();
  private readonly overflows = new Map<string, SourceLocation>();
  private work = 0;

  constructor(
    private readonly reactive: Reactive,
    private readonly places: ReadonlySet<string>,
    private readonly scaleOf: (variable: Value) => Scale,
    private readonly keepsNumbers: boolean,
  ) {
    this.variables = variablesOf(reactive.machine);
    this.heads = loopHeadsOf(reactive.machine, this.variables);
    this.stepper = new Stepper(reactive, {
      onObstacle: (obstacle) => this.note(obstacle),
      onOverflow: (location) => location && this.overflows.set(formatLocation(location), location),
      onWork: () => this.spend(),
    });
  }

  fold(): Folding {
    const { machine, unknown } = this.reactive;
    const data = new Map(unknown.map(({ name, width }) => [name, input(sourceName(name), width)]));
    this.nodes.set('', { name: this.names.fresh('start'), notes: [], place: machine.states[0].name, data });
    try {
      for (const node of this.nodes.values()) this.explore(node);
    } catch (error) {
      if (!(error instanceof TooLarge)) throw error;
      if (this.obstacles.size === 0) this.note({ kind: 'size', message: error.message });
    }
    if (this.obstacles.size > 0) return { finite: false, obstacles: [...this.obstacles.values()] };
    const states = [...this.nodes.values()].map(({ name, notes }) => ({ name, notes }));
    const unlessOverflow = [...this.overflows.values()].sort((a, b) => a.line - b.line || a.column - b.column);
    return { finite: true, states, transitions: this.transitions, unlessOverflow };
  }

  private note(obstacle: Obstacle): void {
    const { kind, message, location } = obstacle;
    obtain(this.obstacles, `${kind} ${location ? formatLocation(location) : message}`, () => obstacle);
  }

  private spend(): void {
    if (++this.work > MOST_WORK) throw new TooLarge('there are too many classes, or ways between them, to follow');
  }

  /** An edge runs on past a place at which an input is still to be used, unless a loop closes there. */
  private explore({ name: from, place, data }: Node): void {
    if (place === undefined) return;
    const pending = [
      { state: place, way: { data: new Map(data), findings: new Findings(), steps: [], inputs: [] } as Way },
    ];
    for (const { state, way: entering } of pending) {
      for (const { way, target } of this.stepper.leave(lookup(this.variables.states, state), entering)) {
        this.spend();
        if (target === undefined) {
          const trap = obtain(this.nodes, 'trap', () => ({ name: this.names.fresh('trap'), notes: [], data }));
          this.transitions.push({ from, to: trap.name, label: way.steps.join(' ') });
          continue;
        }
        const live = [...this.variables.liveAt(target)]
          .sort()
          .map((name) => value(name, lookup(this.variables.widths, name)));
        const holdsInput = ({ name }: Value): boolean => {
          const { formula, interval } = lookup(way.data, name);
          return formula !== undefined && !isExact(interval);
        };
        if (!this.heads.has(target) && (!this.places.has(target) || live.some(holdsInput))) {
          pending.push({ state: target, way });
          continue;
        }
        let arrivals: Arrival[] = [{ way, classes: [] }];
        for (const variable of live) arrivals = arrivals.flatMap((arrival) => this.classify(arrival, variable));
        for (const arrival of arrivals) {
          const to = this.nodeFor(target, live, arrival.classes).name;
          this.transitions.push({ from, to, label: arrival.way.steps.join(' ') });
        }
      }
    }
  }

  /** Where the inputs decide the variable's class, the way forks. */
  private classify({ way, classes }: Arrival, variable: Value): Arrival[] {
    const { name, width } = variable;
    const [datum, scale] = [lookup(way.data, name), this.scaleOf(variable)];
    const interval = way.findings.intervalOf(datum);
    if (this.keepsNumbers && isExact(interval))
      return [{ way, classes: [...classes, read(interval, width, scale.reading)] }];
    const arrivals: Arrival[] = [];
    for (const part of classesMeeting(interval, width, scale)) {
      this.spend();
      const fork = narrowed(way, datum, wrapped(part.least, part.greatest, width), testFor(datum, part, scale));
      if (fork) arrivals.push({ way: fork, classes: [...classes, part] });
      if (arrivals.length > 1 && datum.formula === undefined) {
        const [a, b] = arrivals.map((one) =>
          describeClass(sourceName(name), one.classes[classes.length], width, scale.reading),
        );
        const message = `this update of '${sourceName(name)}' takes the members of one class to several, such as ${a} and ${b}`;
        this.note({ kind: 'update', message, location: datum.location });
        return arrivals.map((arrival) => ({ ...arrival, way }));
      }
    }
    return arrivals.length === 1 ? [{ ...arrivals[0], way }] : arrivals;
  }

  private nodeFor(place: string, live: readonly Value[], classes: readonly Interval[]): Node {
    const key = `${place}:${classes.map(({ least, greatest }) => `${least} ${greatest}`).join()}`;
    return obtain(this.nodes, key, () => {
      if (this.nodes.size === MOST_STATES)
        throw new TooLarge(`the automaton would have more than ${MOST_STATES} states`);
      const data = live.map((variable, position): [string, Datum] => {
        const [{ name, width }, { least, greatest }] = [variable, classes[position]];
        if (least === greatest) return [name, exactly(least, width)];
        const interval = wrapped(least, greatest, width);
        return [
          name,
          { width, interval, unbounded: isEverything(interval, width) ? undefined : this.scaleOf(variable).reading },
        ];
      });
      const notes = live.flatMap((variable, position) =>
        isEverything(classes[position], variable.width)
          ? []
          : describeClass(sourceName(variable.name), classes[position], variable.width, this.scaleOf(variable).reading),
      );
      return { name: this.names.fresh(place), notes, place, data: new Map(data) };
    });
  }
}

/** That the datum lies in the class, in terms of the inputs. */
function testFor(datum: Datum, part: Interval, { reading }: Scale): string {
  const truth = datum.width === 1 ? datum : truthIn(datum);
  if (truth) return part.greatest > 0n ? `${truth.formula}` : negationOf(truth);
  const subject = datum.formula?.includes(' ') ? `(${datum.formula})` : `${datum.formula}`;
  return describeClass(subject, part, datum.width, reading);
}

/** Without the marks of a version, of an object and of an inlined call. */
function sourceName(variable: string): string {
  return stemOf(variable).replace(/^@|^.*\$\d+\./, '');
}

/** Every cycle passes one of these. */
function loopHeadsOf({ states }: Fsmd, variables: Variables): Set<string> {
  const targetsOf = (name: string): string[] =>
    transitionsOf(lookup(variables.states, name)).map(({ target }) => target);
  const order = new Map(reversePostorder(states[0].name, targetsOf).map((name, position) => [name, position]));
  return new Set([...order].flatMap(([name, here]) => targetsOf(name).filter((next) => lookup(order, next) <= here)));
}
