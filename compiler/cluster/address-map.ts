/**
 * Gives each accelerator one range of addresses: its registers, then the objects that it owns. An object belongs to
 * the nearest common ancestor of the accelerators that name it: the last one that lies on every chain of calls to them.
 */
import { type Accelerator, BUS_BYTES, type Cluster, registersOf } from '../ir/cluster.js';
import { INSIDE_BASE, type MemoryObject, USUAL_ALIGNMENT } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { alignUp, ceilLog2 } from '../support/bits.js';
import { groupBy } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { Extract, Sharing } from './hwcall.js';

/** An object of up to this size is aligned to its window, so that its addresses need no adder. */
const FREE_ALIGNMENT = 64;
const LARGEST_SPAN = 2 ** 32 - INSIDE_BASE;

export function mapCluster(whole: Program, extracts: readonly Extract[], sharing: Sharing): Cluster {
  const ancestors = ancestorsOf(extracts);
  const homes = whole.objects
    .filter(({ name }) => sharing.objects.has(name))
    .flatMap((object) => {
      const users = extracts.filter(({ named }) => named.has(object.name));
      const common = ancestors.filter(({ below }) => users.length > 0 && users.every((user) => below.has(user)));
      const nearest = common.toSorted((a, b) => a.below.size - b.below.size).at(0)?.extract ?? extracts[0];
      return (object.storage === 'automatic' ? users : [nearest]).map((owner) => ({ owner, object }));
    });
  const owned = groupBy(homes, ({ owner }) => owner);
  let end = 0;
  const accelerators = extracts.map((extract) => {
    const objects = (owned.get(extract) ?? []).map(({ object }) => object);
    const accelerator = place(extract.program, objects, end);
    end = accelerator.offset + accelerator.size;
    if (end > LARGEST_SPAN)
      throw new InputError(
        `the objects that '${extract.program.top}' puts on the bus do not fit in a cluster`,
        objects.toSorted((a, b) => b.size - a.size).at(0)?.location,
        'declare the largest extern, so that it lies in outside memory',
      );
    return accelerator;
  });
  return { span: 2 ** ceilLog2(end), accelerators, remote: sharing.functions };
}

/** For each accelerator, those that the top cannot reach without it. */
function ancestorsOf(extracts: readonly Extract[]): { extract: Extract; below: ReadonlySet<Extract> }[] {
  const reachedWithout = (absent?: Extract): Set<Extract> => {
    const reached = new Set(absent === extracts[0] ? [] : [extracts[0]]);
    for (const { named } of reached)
      for (const callee of extracts) if (callee !== absent && named.has(callee.program.top)) reached.add(callee);
    return reached;
  };
  const all = [...reachedWithout()];
  return extracts.map((extract) => {
    const reached = reachedWithout(extract);
    return { extract, below: new Set([extract, ...all.filter((other) => !reached.has(other))]) };
  });
}

function place(program: Program, objects: readonly MemoryObject[], from: number): Accelerator {
  let end = (registersOf(functionNamed(program, program.top)).mailbox + 1) * BUS_BYTES;
  const placed = objects
    .toSorted((a, b) => a.size - b.size)
    .map((object) => {
      const offset = alignUp(
        end,
        Math.max(object.alignment ?? USUAL_ALIGNMENT, Math.min(FREE_ALIGNMENT, 2 ** ceilLog2(object.size))),
      );
      // A pointer just past the end of an object must not equal a pointer to its neighbour.
      end = offset + object.size + 1;
      return { object, offset };
    });
  const size = 2 ** ceilLog2(end);
  const start = alignUp(from, size);
  return {
    program,
    offset: start,
    size,
    objects: placed.map(({ object, offset }) => ({ object, offset: start + offset })),
  };
}
