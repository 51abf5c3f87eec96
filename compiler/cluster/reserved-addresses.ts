/**
 * Where a cluster must not be placed. Private objects and functions have addresses too, from `INSIDE_BASE` up. Those
 * mean nothing on the bus, so a cluster may lie over them, unless an accelerator has to tell the two kinds apart:
 *
 *     int *p = which ? private_table : table_on_the_bus;
 *     return *p;                                          // goes by the address
 */
import { contextsOf, originsOf } from '../analysis/points-to.js';
import type { Cluster } from '../ir/cluster.js';
import type { Instruction } from '../ir/instruction.js';
import { INSIDE_BASE, OUTSIDE, windowBits } from '../ir/memory-object.js';
import type { Operand } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import type { PointsTo } from '../ir/provenance.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import { FUNCTION_BYTES } from '../memory/layout.js';

export interface AddressRange {
  readonly first: number;
  readonly last: number;
}

/** `certificate` and `references` have each accelerator's points-to claims, and its program with addresses. */
export function reservedAddresses(
  { accelerators, remote }: Cluster,
  certificate: readonly PointsTo[],
  references: readonly Program[],
): AddressRange | undefined {
  if (remote.size === 0 && accelerators.every(({ objects }) => objects.length === 0)) return undefined;
  const last = references
    .filter((_, position) => tellsKindsApart(accelerators[position].program, certificate[position]))
    .reduce((most, reference) => Math.max(most, lastAddressIn(reference)), 0);
  return last > 0 ? { first: INSIDE_BASE, last } : undefined;
}

function tellsKindsApart(program: Program, pointsTo: PointsTo): boolean {
  return contextsOf(pointsTo).some((context) =>
    instructionsOf(functionNamed(program, context.function)).some((instruction) => {
      const origins = new Set(examinedBy(instruction).flatMap((operand) => originsOf(operand, context, program)));
      return origins.has(OUTSIDE) && origins.size > 1;
    }),
  );
}

function examinedBy(instruction: Instruction): readonly Operand[] {
  if (instruction.kind === 'load' || instruction.kind === 'store') return [instruction.address];
  return instruction.kind === 'compute' && instruction.result.width === 1 ? instruction.args : [];
}

/** A pointer may lie just past the end of an object. */
function lastAddressIn({ functions, externals, objects }: Program): number {
  return objects.reduce(
    (most, object) => Math.max(most, Math.min(object.address + 2 ** windowBits(object), 2 ** 32 - 1)),
    INSIDE_BASE + (functions.length + externals.length) * FUNCTION_BYTES,
  );
}
