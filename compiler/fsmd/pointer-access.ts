/**
 * What an access through a pointer means, spelled out in accesses to words. The address bits below the size of the
 * access are ignored inside the design, and those above an object's window only choose among the targets. No
 * two windows overlap, and the last target takes every address that is in none of the others.
 */
import type { Emitter } from '../ir/emitter.js';
import type { Load, Store } from '../ir/instruction.js';
import { indexWidth, type MemoryObject, OUTSIDE, windowBits, wordWidth } from '../ir/memory-object.js';
import { constant, type Operand, TRUE } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import { objectNamed } from '../ir/traverse.js';
import { ceilLog2, ones } from '../support/bits.js';

type Access = Load | Store;

const BUS_WIDTH = 32;

export function expandAccess(access: Access, program: Pick<Program, 'objects'>, emitter: Emitter): void {
  const { address, targets, predicate } = access;
  const width = widthOf(access);
  emitter.location = access.location;
  emitter.emit({ kind: 'probe', address, size: width / 8, targets, writes: access.kind === 'store', predicate });

  const objects = targets.map((target) => (target === OUTSIDE ? undefined : objectNamed(program, target)));
  const tests = objects.slice(0, -1).map((object) => (object ? isInWindow(address, object, emitter) : TRUE));
  const isLast = tests.reduceRight((others, test) => emitter.both(emitter.not(test), others), TRUE);
  const values = objects.map((object, position) => {
    const chosen = emitter.both(predicate, tests.at(position) ?? isLast);
    return object ? accessInside(access, object, chosen, emitter) : accessOutside(access, chosen, emitter);
  });
  if (access.kind === 'store') return;

  const zero = constant(0, width);
  const loaded = tests.reduceRight(
    (others, test, at) => emitter.select(test, values[at] ?? zero, others),
    values.at(-1) ?? zero,
  );
  const args = [emitter.select(predicate, loaded, zero)];
  emitter.emit({ kind: 'compute', result: access.result, operator: 'copy', args });
}

function isInWindow(address: Operand, object: MemoryObject, emitter: Emitter): Operand {
  const bits = windowBits(object);
  return emitter.binary('eq', emitter.binary('lshr', address, bits), object.address / 2 ** bits);
}

function widthOf(access: Access): number {
  return access.kind === 'load' ? access.result.width : access.value.width;
}

function accessInside(access: Access, object: MemoryObject, predicate: Operand, emitter: Emitter): Operand | undefined {
  const size = widthOf(access) / 8;
  const index = emitter.slice(access.address, ceilLog2(object.wordBytes), indexWidth(object));
  const byte = size === object.wordBytes ? undefined : emitter.binary('and', access.address, object.wordBytes - size);
  const bit = byte && emitter.binary('shl', byte, 3);
  const shifted = (operator: 'shl' | 'lshr', operand: Operand, amount?: Operand): Operand =>
    amount ? emitter.binary(operator, operand, amount) : operand;
  const common = { object: object.name, index, volatile: access.volatile, predicate };

  if (access.kind === 'load') {
    const word = emitter.fresh(wordWidth(object));
    emitter.emit({ kind: 'read', result: word, ...common });
    return emitter.resize(shifted('lshr', word, bit), 8 * size);
  }
  const value = shifted('shl', emitter.resize(access.value, wordWidth(object)), bit);
  emitter.emit({ kind: 'write', value, mask: shifted('shl', constant(ones(size), object.wordBytes), byte), ...common });
  return undefined;
}

/** 64 bits cross the bus as two words, the low one first. */
function accessOutside(access: Access, predicate: Operand, emitter: Emitter): Operand | undefined {
  const width = widthOf(access);
  let loaded: Operand | undefined;
  for (let low = 0; low < width; low += BUS_WIDTH) {
    const address = low === 0 ? access.address : emitter.binary('add', access.address, low / 8);
    const common = { address, targets: [OUTSIDE], volatile: access.volatile, predicate };
    const pieceWidth = Math.min(width, BUS_WIDTH);
    if (access.kind === 'store') {
      emitter.emit({ kind: 'store', value: emitter.slice(access.value, low, pieceWidth), ...common });
      continue;
    }
    const piece = emitter.fresh(pieceWidth);
    emitter.emit({ kind: 'load', result: piece, ...common });
    const widened = emitter.resize(piece, width);
    loaded = loaded ? emitter.binary('or', loaded, emitter.binary('shl', widened, low)) : widened;
  }
  return loaded;
}
