/**
 * Marks where a program strays, with `unset` instructions. The proof assumes that the old side reaches no mark, and
 * shows that the new side then reaches none either. But the new side may read out of bounds, if any value will do.
 */
import { Emitter } from '../../ir/emitter.js';
import type { Load, Store } from '../../ir/instruction.js';
import { OUTSIDE } from '../../ir/memory-object.js';
import { addressOf, FALSE, type Operand, TRUE } from '../../ir/operand.js';
import type { Program } from '../../ir/program.js';
import { mapBlocks, namesFor, objectNamed } from '../../ir/traverse.js';
import type { Which } from '../relation/relation.js';
import { isPointerAccess, OUTSIDE_ARRAY, sizeOfAccess } from './common-memory.js';

export function withStrayingMarked(program: Program, side: Which): Program {
  const functions = program.functions.map((fn) => {
    const emitter = new Emitter(namesFor(fn));
    return mapBlocks(fn, (block) => {
      for (const instruction of block.instructions) {
        emitter.location = instruction.location;
        if (!isPointerAccess(instruction)) {
          emitter.emit(instruction);
          continue;
        }
        const strays = emitter.both(instruction.predicate, emitter.not(isInBounds(instruction, program, emitter)));
        if (side === 'after' && instruction.kind === 'load') {
          readAnything(instruction, strays, `${fn.name} ${instruction.result.name}`, emitter);
        } else {
          emitter.emit({ kind: 'unset', variable: instruction.targets.join(' or '), predicate: strays });
          emitter.emit(instruction);
        }
      }
      return { ...block, instructions: emitter.take() };
    });
  });
  return { ...program, functions };
}

function isInBounds(access: Load | Store, program: Program, emitter: Emitter): Operand {
  const size = sizeOfAccess(access);
  const inTarget = (target: string): Operand => {
    if (target === OUTSIDE || target === OUTSIDE_ARRAY) return TRUE;
    const object = objectNamed(program, target);
    if (object.size < size || (access.kind === 'store' && object.readOnly)) return FALSE;
    return emitter.binary('ule', emitter.binary('sub', access.address, object.address), object.size - size);
  };
  const inAny = access.targets.map(inTarget).reduce((a, b) => emitter.binary('or', a, b), FALSE);
  return emitter.both(inAny, emitter.binary('eq', emitter.binary('and', access.address, size - 1), 0));
}

/** Where the load strays, its result is mixed with the bits of a symbol, about which the proof knows nothing. */
function readAnything(load: Load, strays: Operand, name: string, emitter: Emitter): void {
  const { result } = load;
  const loaded = emitter.fresh(result.width);
  emitter.emit({ ...load, result: loaded });
  const garbled = emitter.binary('xor', loaded, emitter.resize(addressOf(`stray ${name}`), result.width, 'sext'));
  emitter.emit({ kind: 'compute', result, operator: 'select', args: [strays, garbled, loaded] });
}
