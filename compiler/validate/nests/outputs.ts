/** The outputs of a call, as each side's graph has them. */
import { type DataType, sizeOf } from '../../ir/data-type.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { lookup } from '../../support/collections.js';
import { ENDING, EVENTS, objectSlot, RESULT } from '../execution/slots.js';
import { Affine, type Region, ZERO } from '../polyhedra/affine.js';
import type { Piece } from '../polyhedra/cases.js';
import type { Space } from '../polyhedra/space.js';
import { both, type Both } from '../relation/relation.js';
import type { Term } from '../terms/term.js';
import type { Domains } from './domains.js';
import { Graph } from './graph.js';

/** A slot, or for a traced object its words at `subscript`, throughout a region. */
export interface Output {
  readonly slot: string;
  readonly subscript: Affine;
  readonly where: Region;
  readonly values: Both<Term>;
}

export function outputsOf(domains: Both<Domains>): Output[] {
  const { space, parameters, outline } = domains.before;
  const { lasting, effects, contentsOnEntry } = outline.setting;
  const graphs = both((side) => new Graph(domains[side]));
  const paired = (slot: string, subscript: Affine, { before, after }: Both<Piece<Term>[]>): Output[] =>
    before
      .flatMap((old) =>
        after.map((fresh) => ({
          slot,
          subscript,
          where: [...old.where, ...fresh.where],
          values: { before: old.value, after: fresh.value },
        })),
      )
      .filter(({ where }) => space.pointIn(where));
  const whole = (slot: string): Output[] => {
    const termOn = ({ outline }: Domains): Term => outline.end.get(slot) ?? contentsOnEntry(slot.slice(1));
    return paired(
      slot,
      ZERO,
      both((side) => graphs[side].valueOf(termOn(domains[side]), [], [parameters])),
    );
  };
  const byWords = (object: string): Output[] => {
    const { where, value } = anyWord(lookup(effects.objects, object), space);
    const word = { where: [...parameters, ...where], value };
    return paired(
      objectSlot(object),
      value,
      both((side) => graphs[side].finalWord(object, word)),
    );
  };
  return [
    ...[ENDING, RESULT, EVENTS].flatMap(whole),
    ...lasting.flatMap((object) => (outline.traced.has(object) ? byWords(object) : whole(objectSlot(object)))),
  ];
}

/** Every subscript of an object, by a variable for each of its dimensions. */
function anyWord({ type, wordBytes }: MemoryObject, space: Space): Piece<Affine> {
  const stridesOf = (whole: DataType, outer = 0n): bigint[] => {
    const words = whole.kind === 'array' ? sizeOf(whole.element) / wordBytes : 0;
    const fits = Number.isInteger(words) && words > 1 && outer % BigInt(words) === 0n;
    return whole.kind === 'array' && fits ? [BigInt(words), ...stridesOf(whole.element, BigInt(words))] : [];
  };
  const strides = [...stridesOf(type), 1n];
  const indices = strides.map(() => Affine.of(space.fresh()));
  const limits = indices.slice(1).map((index, outer) => index.negated().plus(strides[outer] / strides[outer + 1]));
  return {
    where: [...indices, ...limits],
    value: indices.reduce((subscript, index, dimension) => subscript.plus(index, strides[dimension]), ZERO),
  };
}
