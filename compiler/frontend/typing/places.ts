/** Facts about places: which members a name leads through, and how well an access is aligned. */
import { memoize } from '../../support/collections.js';
import type { Expression, Place, Variable } from './tree.js';
import {
  alignmentOf,
  type CType,
  innermostElement,
  type Member,
  membersOf,
  type RecordLayout,
  type RecordType,
  sizeOf,
} from './types.js';

export function isPlace(expression: Expression | Place): expression is Place {
  const { kind } = expression;
  return kind === 'entity' || kind === 'dereference' || kind === 'member' || kind === 'literal';
}

export function placeOf(variable: Variable, location = variable.location): Place {
  return { kind: 'entity', entity: variable, type: variable.type, location };
}

export function bitWidthOf(place: Expression | Place): number | undefined {
  return place.kind === 'member' ? place.member.bitWidth : undefined;
}

/** The member, after the anonymous members that hold it. */
export function pathToMember(type: RecordType, name: string): Member[] | undefined {
  for (const member of membersOf(type)) {
    if (member.name === name) return [member];
    const rest = member.name === undefined && member.type.kind === 'record' && pathToMember(member.type, name);
    if (rest) return [member, ...rest];
  }
  return undefined;
}

export function memberNames(type: RecordType): string[] {
  return membersOf(type).flatMap(({ name, type }) => name ?? (type.kind === 'record' ? memberNames(type) : []));
}

/** What is left of an alignment after a step of `bytes`. */
export function alignmentAfter(alignment: number, bytes: number): number {
  return bytes === 0 ? alignment : Math.min(alignment, Math.abs(bytes & -bytes));
}

/** `assumed` gives the alignment of a pointer whose origin is not in sight. */
export function alignmentOfPlace(place: Place, assumed: (pointee: CType) => number = alignmentOf): number {
  switch (place.kind) {
    case 'entity':
    case 'literal':
      return alignmentOf(place.type);
    case 'member':
      return alignmentAfter(alignmentOfPlace(place.record, assumed), Math.floor(place.member.bitOffset / 8));
    case 'dereference':
      return alignmentOfPointer(place.pointer, assumed);
  }
}

export function alignmentOfPointer(pointer: Expression, assumed: (pointee: CType) => number): number {
  if (pointer.kind === 'address') return alignmentOfPlace(pointer.place, assumed);
  if (pointer.kind === 'offset') return alignmentAfter(alignmentOfPointer(pointer.pointer, assumed), pointer.scale);
  if (pointer.type.kind !== 'pointer') return 1;
  const isFixedAddress = pointer.kind === 'convert' && pointer.operand.kind === 'constant';
  return (isFixedAddress ? alignmentOf : assumed)(pointer.type.pointee);
}

/** The sizes of the scalars that make up a type. */
export function scalarSizes(type: CType): readonly number[] {
  const element = innermostElement(type);
  if (element.kind !== 'record') return [sizeOf(element)];
  return element.record.layout ? scalarSizesIn(element.record.layout) : [];
}

const scalarSizesIn = memoize(({ members }: RecordLayout) => [
  ...new Set(members.flatMap(({ type }) => scalarSizes(type))),
]);
