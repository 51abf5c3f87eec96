/** The provenances, ordered by inclusion. They are immutable, and a join that adds nothing returns its left side. */
import type { Provenance, Residue } from '../ir/provenance.js';

/** Offsets are followed up to this many bytes, which tells apart the first 16 pointers of a struct. */
export const PERIOD = 64;

export const START: Residue = { offset: 0, modulus: PERIOD };
export const ANYWHERE: Residue = { offset: 0, modulus: 1 };

export const NOTHING: Provenance = { origins: new Map(), plain: false };
export const PLAIN: Provenance = { origins: NOTHING.origins, plain: true };

export function pointingInto(names: readonly string[], residue = ANYWHERE): Provenance {
  return { origins: new Map(names.map((name) => [name, residue])), plain: false };
}

function joinResidues(a: Residue, b: Residue): Residue {
  let modulus = Math.min(a.modulus, b.modulus);
  while (a.offset % modulus !== b.offset % modulus) modulus /= 2;
  return modulus === a.modulus ? a : { offset: a.offset % modulus, modulus };
}

function joinOrigins(a: Provenance['origins'], b: Provenance['origins']): Provenance['origins'] {
  if (a === b || b.size === 0) return a;
  if (a.size === 0) return b;
  let joined: Map<string, Residue> | undefined;
  for (const [name, residue] of b) {
    const old = a.get(name);
    const wider = old ? joinResidues(old, residue) : residue;
    if (wider !== old) (joined ??= new Map(a)).set(name, wider);
  }
  return joined ?? a;
}

export function join(a: Provenance, b: Provenance): Provenance {
  const origins = joinOrigins(a.origins, b.origins);
  const plain = a.plain || b.plain;
  if (origins === a.origins && plain === a.plain) return a;
  return origins === b.origins && plain === b.plain ? b : { origins, plain };
}

/** The provenance of a value to which `step` was added. */
export function advanced(provenance: Provenance, step: Residue): Provenance {
  let moved: Map<string, Residue> | undefined;
  for (const [name, old] of provenance.origins) {
    const modulus = Math.min(old.modulus, step.modulus);
    const offset = (old.offset + step.offset) % modulus;
    if (offset !== old.offset || modulus !== old.modulus)
      (moved ??= new Map(provenance.origins)).set(name, { offset, modulus });
  }
  return moved ? { origins: moved, plain: provenance.plain } : provenance;
}

/** The same origins, with nothing known of the offsets. */
export function blurred(provenance: Provenance): Provenance {
  return advanced(provenance, ANYWHERE);
}
