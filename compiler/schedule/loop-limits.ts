/** A loop's body with some of its dependences waived: those that the user denies, or one on trial, to see if it limits. */
import { sourceLoopOf } from '../analysis/directives.js';
import type { Loop } from '../analysis/loops.js';
import type { Read, Write } from '../ir/instruction.js';
import type { Claim } from '../support/directives.js';
import type { Goals } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import type { Dependence } from './dependences.js';
import type { LoopBody } from './loop-body.js';

/** Accesses that are said never to meet are still kept this many iterations apart. */
const FARTHEST = 1024;

/** `claims` has those of the loop's `dependence` pragmas that say more than the subscripts do. */
export function withClaims(body: LoopBody, loop: Loop, goals: Goals): { body: LoopBody; claims: Claim[] } {
  const source = sourceLoopOf(loop, goals);
  const used = new Set<Claim>();
  const dependences = body.dependences.map((edge) => {
    const [earlier, later] = accessesOf(body, edge) ?? [];
    if (!source || !earlier || !later) return edge;
    const direction = earlier.kind === 'read' ? 'war' : later.kind === 'read' ? 'raw' : 'waw';
    let { distance } = edge;
    for (const claim of source.claims) {
      const applies = (claim.direction ?? direction) === direction;
      // The claim counts iterations of the C, of which one trip may do several.
      const trips = Math.floor(Math.min(claim.distance / (source.unroll?.factor ?? 1), FARTHEST));
      if (!applies || !(trips > distance) || !goals.directives?.objectsOf(claim.subject).has(earlier.object)) continue;
      distance = trips;
      used.add(claim);
    }
    return { ...edge, distance };
  });
  return { body: { ...body, dependences }, claims: [...used] };
}

/** Names the dependence without which `fits` would hold, if one alone is to blame. */
export function limitingDependence(body: LoopBody, fits: (body: LoopBody) => boolean): string | undefined {
  const fitsWithout = (isWaived: (edge: Dependence) => boolean): boolean =>
    fits({ ...body, dependences: body.dependences.filter((edge) => !isWaived(edge)) });
  const objectOf = (edge: Dependence): string | undefined => accessesOf(body, edge)?.[0].object;
  for (const object of new Set(body.dependences.flatMap((edge) => objectOf(edge) ?? [])))
    if (fitsWithout((edge) => objectOf(edge) === object))
      return `successive iterations may access the same word of ${object}`;
  const culprit = body.carried.find(({ moment }) =>
    fitsWithout(({ from, distance }) => from === moment && distance > 0),
  );
  if (!culprit) return undefined;
  return culprit.variable === body.alive
    ? 'an iteration must know that the one before it did not leave the loop'
    : `an iteration needs the value of ${nameInC(culprit.variable.name)} from the one before it`;
}

/** Without the prefixes of inlined calls, and the number of its version. */
function nameInC(name: string): string {
  return stemOf(name).replace(/^.*\$\d+\./, '');
}

/** The two ends of a dependence between the iterations' accesses to one object. */
function accessesOf({ operations }: LoopBody, edge: Dependence): (Read | Write)[] | undefined {
  const ends = [edge.from, edge.to]
    .map((position) => operations[position].action)
    .filter((action) => action?.kind === 'read' || action?.kind === 'write');
  return edge.distance > 0 && ends.length === 2 && !ends.some(({ volatile }) => volatile) ? ends : undefined;
}
