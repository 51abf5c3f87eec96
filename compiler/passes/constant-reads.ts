import { isConstantObject } from '../analysis/footprint.js';
import type { Read } from '../ir/instruction.js';
import { initialWord, wordCount } from '../ir/memory-object.js';
import { type Constant, constant, type Operand } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';

/** What a read gives, where nothing writes its object and `index` is a constant. */
export function foldRead(read: Read, index: Operand, program: Program): Constant | undefined {
  if (read.volatile || index.kind !== 'constant' || !isConstantObject(program, read.object)) return undefined;
  const object = objectNamed(program, read.object);
  return constant(initialWord(object, Number(index.value) % wordCount(object)), read.result.width);
}
