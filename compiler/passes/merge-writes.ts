/**
 * Makes one write of two to the same word, where the second is predicated and nothing looks at the word in between.
 * Writes to one word take a cycle each, so a row of `if (…) errors++` would otherwise set the pace of its loop.
 *
 *     write @a[%i], %x if %p
 *     write @a[%i], %y if %q       ⟹       write @a[%i], (%q ? %y : %x) if %p | %q
 */
import { compareAccesses } from '../analysis/accesses.js';
import { Emitter } from '../ir/emitter.js';
import { type Instruction, isEvent, type Write } from '../ir/instruction.js';
import { isConstant, TRUE } from '../ir/operand.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { mapBlocks, namesFor } from '../ir/traverse.js';

/** So many writes to one object are remembered, which keeps the pass linear. */
const MOST_PENDING = 16;

export function withWritesMerged(fn: SsaFunction, program: Program): SsaFunction {
  let emitter: Emitter | undefined;
  return mapBlocks(fn, (block) => {
    /** By object, the writes whose words nothing has touched since. */
    const pending = new Map<string, Write[]>();
    const merged = new Set<Instruction>();
    const instructions = block.instructions.flatMap((access) => {
      if (isEvent(access) && access.kind !== 'print') pending.clear();
      if (!('object' in access) || access.volatile) return access;
      const writes = pending.get(access.object) ?? [];
      const aliasing = writes.map((write) => compareAccesses(fn, program, write, access));
      const untouched = writes.filter((_, position) => aliasing[position] === 'different').slice(1 - MOST_PENDING);
      pending.set(access.object, untouched);
      if (access.kind === 'read' || !isConstant(access.mask, -1n)) return access;
      const earlier = writes.find((_, position) => aliasing[position] === 'same');
      if (!earlier) {
        untouched.push(access);
        return access;
      }
      emitter ??= new Emitter(namesFor(fn));
      emitter.location = access.location;
      const value = emitter.select(access.predicate, access.value, earlier.value);
      const isCertain = isConstant(earlier.predicate, 1n);
      const predicate = isCertain ? TRUE : emitter.binary('or', earlier.predicate, access.predicate);
      const write = { ...access, value, predicate };
      merged.add(earlier);
      untouched.push(write);
      return [...emitter.take(), write];
    });
    return merged.size > 0 ? { ...block, instructions: instructions.filter((step) => !merged.has(step)) } : block;
  });
}
