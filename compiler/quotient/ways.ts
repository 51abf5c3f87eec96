/** Runs a state's actions and transitions on a whole class of data at once. It forks where the inputs decide. */
import type { Interval } from '../analysis/interval.js';
import type { Action, State } from '../fsmd/fsmd.js';
import type { Read } from '../ir/instruction.js';
import { initialWord } from '../ir/memory-object.js';
import type { Operand } from '../ir/operand.js';
import { hexadecimal, unsigned } from '../support/bits.js';
import { lookup, range } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import { compute, type Datum, exactly, type Findings, input, isExact, negationOf } from './data.js';
import type { Reactive } from './reactive.js';

/** A run from a state of the automaton, so far. No two ways share their `data`. */
export interface Way {
  readonly data: Map<string, Datum>;
  readonly findings: Findings;
  /** Its reads, tests and writes, as the edge's label shows them. */
  readonly steps: readonly string[];
  /** The names that it has given to inputs. */
  readonly inputs: readonly string[];
}

/** What keeps the data from being folded. */
export interface Obstacle {
  readonly kind: 'update' | 'guard' | 'output' | 'memory' | 'call' | 'size';
  readonly message: string;
  readonly location?: SourceLocation;
}

export interface Observer {
  readonly onObstacle: (obstacle: Obstacle) => void;
  readonly onOverflow: (location: SourceLocation | undefined) => void;
  /** Hears of each action on each way. */
  readonly onWork: () => void;
}

const MOST_TABLE_WORDS = 256n;

export class Stepper {
  constructor(
    private readonly reactive: Reactive,
    private readonly observer: Observer,
  ) {}

  /** A way that traps has no target. */
  leave({ actions, next }: State, entering: Way): { way: Way; target?: string }[] {
    let ways = [entering];
    for (const action of actions) ways = ways.flatMap((way) => this.perform(action, way));
    if (next.kind !== 'choice') return ways.map((way) => ({ way }));
    const leaving: { way: Way; target: string }[] = [];
    for (const { guard, updates, target } of next.transitions) {
      const cases = ways.flatMap((way) => this.branch(way, guard, next.location));
      ways = cases.flatMap(({ way, holds }) => (holds ? [] : way));
      for (const { way } of cases.filter(({ holds }) => holds)) {
        const values = updates.map((update) => datumOf(way, update.value));
        updates.forEach(({ variable }, place) => way.data.set(variable.name, values[place]));
        leaving.push({ way, target });
      }
    }
    return leaving;
  }

  /** Past a guard that is an obstacle both ways are followed, to find the other obstacles. */
  private branch(way: Way, condition: Operand, location?: SourceLocation): { way: Way; holds: boolean }[] {
    const datum = datumOf(way, condition);
    const cases = [true, false].flatMap((holds) => {
      const step = holds ? datum.formula : negationOf(datum);
      const taken = narrowed(way, datum, exactly(BigInt(holds), 1).interval, `${step}`);
      return taken ? { way: taken, holds } : [];
    });
    if (cases.length === 1) return [{ way, holds: cases[0].holds }];
    if (datum.formula === undefined) {
      const message = 'this test tells apart values of one class: it does not compare one variable with a constant';
      this.observer.onObstacle({ kind: 'guard', message, location: datum.location ?? location });
    }
    return cases;
  }

  private perform(action: Action, way: Way): Way[] {
    this.observer.onWork();
    const { location } = action;
    switch (action.kind) {
      case 'probe':
      case 'unset':
        return [way];
      case 'compute': {
        const { operator, args, result } = action;
        if (operator === 'select')
          return this.branch(way, args[0], location).map((arm) =>
            assign(arm.way, result.name, datumOf(arm.way, args[arm.holds ? 1 : 2])),
          );
        const data = args.map((arg) => settled(way, arg));
        return [
          assign(
            way,
            result.name,
            compute(action, data, () => this.observer.onOverflow(location)),
          ),
        ];
      }
      case 'load':
      case 'store':
      case 'print':
        return this.branch(way, action.predicate, location).map((arm) => {
          if (arm.holds) return this.communicate(action, arm.way);
          return action.kind === 'load'
            ? assign(arm.way, action.result.name, exactly(0n, action.result.width))
            : arm.way;
        });
      case 'call':
        this.observer.onObstacle({ kind: 'call', message: `the call of '${action.callee}' was not inlined`, location });
        return [];
      case 'read':
      case 'write':
        if (action.kind === 'read' && this.reactive.tables.has(action.object)) return this.lookUp(action, way);
        this.observer.onObstacle({
          kind: 'memory',
          message: `'${action.object}' is a memory, not a variable`,
          location,
        });
        return [];
    }
  }

  private communicate(action: Action & { kind: 'load' | 'store' | 'print' }, way: Way): Way {
    const shown = (operand: Operand): string => {
      const { formula } = settled(way, operand);
      const message = 'this output tells apart values of one class: it shows a variable that has no bound';
      if (formula === undefined) this.observer.onObstacle({ kind: 'output', message, location: action.location });
      return formula ?? '?';
    };
    if (action.kind === 'print') {
      const format = action.format.map((piece) => (typeof piece === 'string' ? piece : `%${piece.letter}`)).join('');
      return withStep(way, `print(${[JSON.stringify(format), ...action.args.map(shown)].join(', ')})`);
    }
    const { address } = action;
    const place = address.kind === 'constant' ? hexadecimal(Number(address.value)) : shown(address);
    const port = address.kind === 'symbol' ? place : place.includes(' ') ? `*(${place})` : `*${place}`;
    if (action.kind === 'store') return withStep(way, `${port}!${shown(action.value)}`);
    let name = port;
    while (way.inputs.includes(name)) name += "'";
    const further = withStep({ ...way, inputs: [...way.inputs, name] }, `${name}?`);
    return assign(further, action.result.name, input(name, action.result.width));
  }

  /** Where the inputs choose among a few words of a table, each word gets a way. */
  private lookUp({ object, index, result, location }: Read, way: Way): Way[] {
    const wordAt = (number: bigint): Datum =>
      exactly(initialWord(lookup(this.reactive.tables, object), Number(unsigned(number, index.width))), result.width);
    const datum = datumOf(way, index);
    const { least, greatest } = way.findings.intervalOf(datum);
    if (least === greatest) return [assign(way, result.name, wordAt(least))];
    if (datum.formula === undefined || greatest - least >= MOST_TABLE_WORDS) {
      const formula = datum.formula && `${object}[${datum.formula}]`;
      return [assign(way, result.name, { ...input(object, result.width), formula, location })];
    }
    return range(Number(greatest - least) + 1).flatMap((offset) => {
      const number = least + BigInt(offset);
      const taken = narrowed(way, datum, { least: number, greatest: number }, `(${datum.formula}) == ${number}`);
      return taken ? assign(taken, result.name, wordAt(number)) : [];
    });
  }
}

function datumOf({ data }: Way, operand: Operand): Datum {
  if (operand.kind === 'value') return lookup(data, operand.name);
  return operand.kind === 'constant' ? exactly(operand.value, operand.width) : input(operand.name, operand.width);
}

/** The number itself, where the tests on the way have left only one. */
function settled(way: Way, operand: Operand): Datum {
  const datum = datumOf(way, operand);
  const interval = way.findings.intervalOf(datum);
  return isExact(interval) ? exactly(interval.least, datum.width) : datum;
}

function assign(way: Way, variable: string, datum: Datum): Way {
  way.data.set(variable, datum);
  return way;
}

function withStep(way: Way, step: string): Way {
  return { ...way, steps: [...way.steps, step] };
}

/** A fork of the way, on which the datum lies in the interval, as `test` says. */
export function narrowed(way: Way, datum: Datum, interval: Interval, test: string): Way | undefined {
  const findings = way.findings.given(datum, interval);
  return findings && withStep({ ...way, data: new Map(way.data), findings }, `[${test}]`);
}
