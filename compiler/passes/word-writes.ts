/** What a write leaves in its word, for the passes that keep words in values. */
import type { Emitter } from '../ir/emitter.js';
import type { Write } from '../ir/instruction.js';
import { constant, isConstant, type Operand } from '../ir/operand.js';
import { range } from '../support/collections.js';

/** Whether the word's old contents are gone for certain. */
export function overwritesWord(write: Write): boolean {
  return isConstant(write.predicate, 1n) && isConstant(write.mask, -1n);
}

export function wordAfter(write: Write, old: Operand, emitter: Emitter): Operand {
  emitter.location = write.location;
  if (isConstant(write.mask, -1n)) return emitter.select(write.predicate, write.value, old);
  const { width } = old;
  const written = range(write.mask.width)
    .map((byte) =>
      emitter.select(
        emitter.slice(write.mask, byte, 1),
        constant(0xffn << BigInt(8 * byte), width),
        constant(0, width),
      ),
    )
    .reduce((a, b) => emitter.binary('or', a, b));
  const kept = emitter.binary('and', old, emitter.not(written));
  return emitter.select(write.predicate, emitter.binary('or', kept, emitter.binary('and', write.value, written)), old);
}
