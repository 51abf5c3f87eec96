/**
 * Each variable without an initialiser is lowered with a flag that says whether it is still unset, and each read of it
 * with a marker. Most are plainly set before they are read: a forward analysis finds those, and leaves no trace of them.
 *
 *     %x = copy 0; %x.unset = copy 1; %x = add …; %x.unset = copy 0; unset x if %x.unset      ⇒      %x = add …
 */
import { type Instruction, resultOf } from '../../ir/instruction.js';
import { isConstant, TRUE, type Value } from '../../ir/operand.js';
import type { SsaFunction } from '../../ir/program.js';
import { blockNamed, mapBlocks, successorsOf } from '../../ir/traverse.js';
import { ones } from '../../support/bits.js';

export function pruneUnsetFlags(fn: SsaFunction, flags: readonly Value[]): SsaFunction {
  if (flags.length === 0) return fn;
  const bits = new Map(flags.map(({ name }, position) => [name, 1n << BigInt(position)]));
  const written = (instruction?: Instruction): bigint =>
    bits.get((instruction && resultOf(instruction)?.name) ?? '') ?? 0n;
  const raises = (instruction?: Instruction): boolean =>
    instruction?.kind === 'compute' && isConstant(instruction.args[0], 1n);

  const onEntry = new Map([[fn.blocks[0].name, ones(flags.length)]]);
  const pending = new Set(onEntry.keys());
  const needed = new Set<Instruction>();
  let observed = 0n;
  for (const name of pending) {
    pending.delete(name);
    const block = blockNamed(fn, name);
    let maybeUnset = onEntry.get(name) ?? 0n;
    for (const instruction of block.instructions) {
      const bit = written(instruction);
      if (bit) maybeUnset = raises(instruction) ? maybeUnset | bit : maybeUnset & ~bit;
      if (instruction.kind !== 'unset' || instruction.predicate.kind !== 'value') continue;
      const seen = maybeUnset & (bits.get(instruction.predicate.name) ?? 0n);
      if (seen) needed.add(instruction);
      observed |= seen;
    }
    for (const successor of successorsOf(block)) {
      const before = onEntry.get(successor);
      if (before !== undefined && (before | maybeUnset) === before) continue;
      onEntry.set(successor, (before ?? 0n) | maybeUnset);
      pending.add(successor);
    }
  }

  const isIdle = (instruction?: Instruction): boolean => (written(instruction) & ~observed) !== 0n;
  // A jump may pass over a declaration, so the flags are raised on entry as well.
  const raised = flags
    .filter(({ name }) => observed & (bits.get(name) ?? 0n))
    .map((result): Instruction => ({ kind: 'compute', result, operator: 'copy', args: [TRUE], location: fn.location }));
  return mapBlocks(fn, (block) => {
    const kept = block.instructions.filter((instruction, position, all) => {
      if (instruction.kind === 'unset') return needed.has(instruction);
      const zeroesInVain = isIdle(all[position + 1]) && raises(all[position + 1]);
      return !isIdle(instruction) && !zeroesInVain;
    });
    return { ...block, instructions: block === fn.blocks[0] ? [...raised, ...kept] : kept };
  });
}
