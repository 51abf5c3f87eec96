import { type Affine, type Region, unknownsIn } from '../polyhedra/affine.js';
import { definitionOf } from '../polyhedra/space.js';

/** Asks in SMT-LIB whether a region has a point. */
export function integerQuery(region: Region): string {
  const unknowns = unknownsIn(region);
  const names = new Map(unknowns.map(({ key }, position) => [key, `x${position}`]));
  const numeral = (value: bigint): string => (value < 0n ? `(- ${-value})` : String(value));
  const assertion = ({ addends, constant }: Affine): string => {
    const products = addends.map(([{ key }, coefficient]) => `(* ${numeral(coefficient)} ${names.get(key)})`);
    return `(assert (>= (+ 0 ${[...products, numeral(constant)].join(' ')}) 0))`;
  };
  const declarations = [...names.values()].map((name) => `(declare-const ${name} Int)`);
  const assertions = [...region, ...unknowns.flatMap(definitionOf)].map(assertion);
  return ['(push 1)', ...declarations, ...assertions, '(check-sat) (pop 1)'].join(' ');
}
