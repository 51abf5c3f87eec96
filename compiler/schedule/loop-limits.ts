/** A loop's body with some of its dependences waived: those that the user denies, or one on trial, to see if it limits. */
import { sourceLoopOf } from '../analysis/directives.js';
import type { Loop } from '../analysis/loops.js';
import type { Action } from '../fsmd/fsmd.js';
import type { Read, Write } from '../ir/instruction.js';
import { operandKey } from '../ir/operand.js';
import { groupBy } from '../support/collections.js';
import type { SourceLocation } from '../support/diagnostics.js';
import type { Claim } from '../support/directives.js';
import type { Goals } from '../support/goals.js';
import { stemOf } from '../support/names.js';
import type { Dependence } from './dependences.js';
import type { Carried, LoopBody } from './loop-body.js';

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

/** Hardware that has too much to do. */
type BusyHardware = 'ports' | 'unit' | 'blocking' | 'division';
/** What an iteration needs of an earlier one. */
type Recurrence = 'value' | 'word' | 'exit' | 'recurrences';
type NotPipelined = 'branches' | 'call' | 'size' | 'trips' | 'area' | 'level' | 'pragma' | 'unproved';

/** Why the iterations of a loop do not start more often. */
export interface Limit {
  readonly kind: BusyHardware | Recurrence | NotPipelined;
  readonly text: string;
  /** The object, variable or operator at fault. */
  readonly subject?: string;
  readonly culprits?: readonly { readonly location?: SourceLocation }[];
}

/** Names the dependence without which `fits` would hold, if one alone is to blame. Without `fits`, none is tried. */
export function limitingDependence(body: LoopBody, fits?: (body: LoopBody) => boolean): Limit {
  const fitsWithout = (isWaived: (edge: Dependence) => boolean): boolean | undefined =>
    fits?.({ ...body, dependences: body.dependences.filter((edge) => !isWaived(edge)) });
  const objectOf = (edge: Dependence): string | undefined => accessesOf(body, edge)?.[0].object;
  for (const [subject, edges] of groupBy(body.dependences, objectOf)) {
    if (subject === undefined || !fitsWithout((edge) => objectOf(edge) === subject)) continue;
    const culprits = edges.flatMap((edge) => accessesOf(body, edge) ?? []);
    return { kind: 'word', text: `successive iterations may access the same word of ${subject}`, subject, culprits };
  }
  const suspects = body.carried
    .map((carried) => ({ ...carried, culprits: recurrenceOf(body, carried) }))
    .sort((a, b) => b.culprits.length - a.culprits.length);
  const found = suspects.find(({ moment }) => fitsWithout(({ from, distance }) => from === moment && distance > 0));
  if (!found)
    return {
      kind: 'recurrences',
      text: 'an iteration needs a result of an earlier one',
      culprits: [
        ...body.dependences.flatMap((edge) => accessesOf(body, edge) ?? []),
        ...suspects.flatMap(({ culprits }) => (culprits.length > 1 ? culprits : [])),
      ],
    };
  const { variable, culprits } = found;
  const subject = nameInC(variable.name);
  return variable === body.alive
    ? { kind: 'exit', text: 'an iteration must know that the one before it did not leave the loop', culprits }
    : { kind: 'value', text: `an iteration needs the value of ${subject} from the one before it`, subject, culprits };
}

/** The instructions that lead from a carried variable to its next value; for `alive`, all that lead to the exit's test. */
function recurrenceOf({ operations, alive }: LoopBody, { variable, next }: Carried): Action[] {
  const affected = new Set([operandKey(variable)]);
  for (const { inputs, result } of operations)
    if (result && (variable === alive || inputs.some((input) => affected.has(operandKey(input)))))
      affected.add(operandKey(result));
  const needed = new Set([operandKey(next)]);
  return operations.toReversed().flatMap(({ action, inputs, result }) => {
    if (!action || !result || !needed.has(operandKey(result)) || !affected.has(operandKey(result))) return [];
    for (const input of inputs) needed.add(operandKey(input));
    return action;
  });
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
