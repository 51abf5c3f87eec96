/**
 * Conjectures that a counter stays on one side of its bound, or of where it started. They tell the value that it ends
 * with, and that `i != n`, `i < n` and a count down from `n` all stop together.
 */
import type { Operator } from '../../ir/operators.js';
import { lookup } from '../../support/collections.js';
import type { Cycle } from '../execution/cycles.js';
import type { Environment } from '../execution/environment.js';
import { isVariableSlot, variableSlot } from '../execution/slots.js';
import type { Term } from '../terms/term.js';
import { type Both, type LoopPair, SIDES } from './relation.js';

export interface Ordering {
  readonly text: string;
  readonly holdsIn: (states: Both<Environment>) => Term;
}

const COMPARISONS: readonly Operator[] = ['eq', 'ne', 'slt', 'sle', 'ult', 'ule'];
const ORDERS = [
  ['slt', '<'],
  ['sle', '≤'],
  ['ult', '< (unsigned)'],
  ['ule', '≤ (unsigned)'],
] as const;
const MOST_PAIRS = 8;

export function orderingsOf({ sides, entries, members }: LoopPair, cycles: Both<Cycle>): Ordering[] {
  const { terms } = sides.before.setting;
  return SIDES.flatMap((which) => {
    const side = sides[which];
    const { states, assigned } = side.variables;
    const changing = new Set([...cycles[which].members].flatMap((member) => [...lookup(assigned, member)]));
    const counters = members.filter((member) => member.side === which && isVariableSlot(member.slot));
    const actions = [...cycles[which].members].flatMap((member) => lookup(states, member).actions);
    const sources = new Map(
      actions.flatMap((action) => (action.kind === 'compute' ? [[action.result.name, action.args[0]] as const] : [])),
    );

    // A test of a variable, or of what is computed from it and so on, against something that the loop leaves alone.
    const tests = actions.flatMap((action) => {
      if (action.kind !== 'compute' || !COMPARISONS.includes(action.operator)) return [];
      return [action.args, action.args.toReversed()].flatMap(([tested, bound]) => {
        if (bound.kind === 'value' && (changing.has(bound.name) || !entries[which].has(variableSlot(bound.name))))
          return [];
        let origin = tested;
        for (let hops = 0; hops < 4 && origin.kind === 'value'; hops++) origin = sources.get(origin.name) ?? origin;
        const name = origin.kind === 'value' ? origin.name : '';
        const counter = counters.find(({ slot, width }) => slot === variableSlot(name) && width === bound.width);
        return counter
          ? [
              {
                counter,
                bound: side.valueOf(bound, entries[which]),
                text: bound.kind === 'constant' ? `${bound.value}` : bound.name,
              },
            ]
          : [];
      });
    });

    return tests.slice(0, MOST_PAIRS).flatMap(({ counter: { slot, width }, bound, text }) => {
      const limits = [[bound, text] as const, [lookup(entries[which], slot), 'its value on entry'] as const];
      return limits.flatMap(([limit, limitText]) =>
        ORDERS.flatMap(([operator, sign]): Ordering[] => {
          const compare = (a: Term, b: Term): Term => terms.compute(operator, [a, b], [width, width], 1);
          const name = `${which} ${slot.slice(1)}`;
          return [
            { text: `${name} ${sign} ${limitText}`, holdsIn: (now) => compare(lookup(now[which], slot), limit) },
            { text: `${limitText} ${sign} ${name}`, holdsIn: (now) => compare(limit, lookup(now[which], slot)) },
          ];
        }),
      );
    });
  });
}
