/**
 * The partition of each variable's values. Between the least and the greatest constant that a variable is compared
 * with, each value is a class; all below are one more, and so are all above. Any partition gives a right automaton if
 * it gives one at all, so what is decided here can only make the folding fail.
 */
import { OPPOSITE } from '../analysis/conditions.js';
import { asSigned, asUnsigned, everything, type Interval } from '../analysis/interval.js';
import { type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import type { Constant, Operand, Value } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import { signed } from '../support/bits.js';
import { groupBy, obtain } from '../support/collections.js';

export type Reading = 'signed' | 'unsigned';

/** How one variable's values fall into classes. Those in `singles`, if it has any, are a class each. */
export interface Scale {
  readonly reading: Reading;
  readonly singles?: Interval;
}

/** Which constants set the bounds: those of the tests, or also those that the variable is given. */
export type Landmarks = 'compared' | 'assigned';

/** The results of these belong with their first operand, as `i + 1` does with `i`. */
const KEEPING: readonly Operator[] = ['copy', 'zext', 'sext', 'trunc', 'add', 'sub'];

export function read(interval: Interval, width: number, reading: Reading): Interval {
  return (reading === 'signed' ? asSigned : asUnsigned)(interval, width);
}

/** A variable of the source is many in the machine; those that are copied to each other share a scale. */
export function scalesOf({ states }: Fsmd, landmarks: Landmarks): (variable: Value) => Scale {
  const neighbours = new Map<string, string[]>();
  const marks: { name: string; constant?: Constant; isUnsigned?: boolean }[] = [];
  const flows = ({ name }: Value, source: Operand): void => {
    if (source.kind === 'constant' && landmarks === 'assigned') marks.push({ name, constant: source });
    if (source.kind !== 'value') return;
    obtain(neighbours, name, () => []).push(source.name);
    obtain(neighbours, source.name, () => []).push(name);
  };
  for (const state of states) {
    for (const { variable, value } of transitionsOf(state).flatMap(({ updates }) => updates)) flows(variable, value);
    for (const { operator, args, result } of state.actions.filter((action) => action.kind === 'compute')) {
      const constant = args.find((arg) => arg.kind === 'constant');
      const variable = args.find((arg) => arg.kind === 'value');
      if (operator === 'select') for (const arm of args.slice(1)) flows(result, arm);
      else if (OPPOSITE[operator] && variable)
        marks.push({ name: variable.name, constant, isUnsigned: operator.startsWith('u') });
      else if (KEEPING.includes(operator) && (args.length === 1 || constant)) flows(result, variable ?? args[0]);
      if (operator === 'zext') marks.push({ name: result.name, isUnsigned: args[0].width > 1 });
    }
  }

  const families = new Map<string, string>();
  const familyOf = (first: string): string => {
    const members = new Set(families.has(first) ? [] : [first]);
    for (const member of members) {
      families.set(member, first);
      for (const other of neighbours.get(member) ?? []) members.add(other);
    }
    return families.get(first) ?? first;
  };
  const marksOf = groupBy(marks, ({ name }) => familyOf(name));
  const scales = new Map<string, Scale>();
  return ({ name, width }) =>
    obtain(scales, name, () => {
      if (width === 1) return { reading: 'unsigned', singles: everything(1) };
      const own = marksOf.get(familyOf(name)) ?? [];
      const reading = own.some(({ isUnsigned }) => isUnsigned) ? 'unsigned' : 'signed';
      const { least, greatest } = read(everything(width), width, reading);
      const numbers = own
        .flatMap(({ constant }) => constant ?? [])
        .map((constant) => (reading === 'signed' ? signed(constant.value, constant.width) : constant.value))
        .filter((number) => least <= number && number <= greatest)
        .sort((a, b) => Number(a - b));
      return {
        reading,
        singles: numbers.length > 0 ? { least: numbers[0], greatest: numbers[numbers.length - 1] } : undefined,
      };
    });
}

/** The classes that share a value with the interval, in rising order. */
export function* classesMeeting(interval: Interval, width: number, { reading, singles }: Scale): Generator<Interval> {
  const [all, { least, greatest }] = [everything(width), interval].map((one) => read(one, width, reading));
  if (!singles) {
    yield all;
    return;
  }
  if (least < singles.least) yield { least: all.least, greatest: singles.least - 1n };
  const first = least > singles.least ? least : singles.least;
  for (let number = first; number <= greatest && number <= singles.greatest; number++)
    yield { least: number, greatest: number };
  if (greatest > singles.greatest) yield { least: singles.greatest + 1n, greatest: all.greatest };
}

/** That `subject` lies in the class. */
export function describeClass(subject: string, { least, greatest }: Interval, width: number, reading: Reading): string {
  if (least === greatest) return `${subject} == ${least}`;
  const all = read(everything(width), width, reading);
  const mark = reading === 'unsigned' ? 'u' : '';
  if (least > all.least) return `${subject} >${mark} ${least - 1n}`;
  return greatest < all.greatest ? `${subject} <${mark} ${greatest + 1n}` : `any ${subject}`;
}
