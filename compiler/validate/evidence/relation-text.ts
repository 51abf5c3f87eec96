/** The bisimulation relation behind a proof, in the programs' own names. */
import type { Formula } from '../../fsmd/hints.js';
import { signed } from '../../support/bits.js';
import { EVENTS } from '../execution/slots.js';
import type { CutPoint } from '../relation/lockstep.js';
import type { EqualSlots, Member } from '../relation/relation.js';

export function describeRelation({ heads, relation, orderings, fillTrips }: CutPoint): string[] {
  const ahead = fillTrips ? `, ${fillTrips} trips ahead` : '';
  const facts = [
    ...relation.classes.flatMap(describeClass),
    ...[...relation.definitions].map(([slot, formula]) => `after ${slot.slice(1)} = ${describeFormula(formula)}`),
    ...orderings.map(({ text }) => text),
  ];
  return [`before at ${heads.before} ~ after at ${heads.after}${ahead}`, ...facts.map((fact) => `  ${fact}`)];
}

function describeClass({ members, course, width }: EqualSlots): string[] {
  if (members[0].slot === EVENTS) return ['the events so far are the same'];
  const equation = members.map(describeMember).join(' = ');
  if (course.kind === 'kept') return [`${equation}, as on entry`];
  if (course.kind === 'stepping') {
    const step = course.step.kind === 'constant' ? signed(course.step.constant, width) : 'a fixed step';
    return [`${equation} = its value on entry + ${step} × trips`];
  }
  if (course.bounds) return [`${equation}, from ${course.bounds.least} to ${course.bounds.greatest}`];
  return members.length > 1 ? [equation] : [];
}

function describeMember({ side, slot }: Member): string {
  return `${side} ${slot.slice(1).replace(/ \((before|after)\)/, '')}`;
}

function describeFormula(formula: Formula): string {
  if (formula.kind === 'apply') return `${formula.operator}(${formula.args.map(describeFormula).join(', ')})`;
  if (formula.kind === 'word') return `before ${formula.object}[${describeFormula(formula.index)}]`;
  return formula.kind === 'constant' ? String(formula.value) : `before ${formula.name}`;
}
