/**
 * What an access through a pointer means, spelled out in accesses to words. The address bits below the size of the
 * access are ignored inside the design, and those above an object's window only choose among the targets.
 */
import type { Emitter } from '../ir/emitter.js';
import type { Load, Store } from '../ir/instruction.js';
import { indexWidth, type MemoryObject, OUTSIDE, windowBits, wordWidth } from '../ir/memory-object.js';
import { constant, type Operand } from '../ir/operand.js';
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

  let unclaimed = predicate;
  const parts = targets.map((target, position) => {
    const object = target === OUTSIDE ? undefined : objectNamed(program, target);
    const isMeant = object && position < targets.length - 1 ? isInWindow(address, object, emitter) : undefined;
    const chosen = isMeant ? emitter.both(unclaimed, isMeant) : unclaimed;
    if (isMeant) unclaimed = emitter.both(unclaimed, emitter.not(isMeant));
    const value = object ? accessInside(access, object, chosen, emitter) : accessOutside(access, chosen, emitter);
    return { isMeant, value };
  });
  if (access.kind === 'store') return;

  const zero = constant(0, width);
  const loaded = parts.reduceRight<Operand>(
    (others, { isMeant, value = zero }) => (isMeant ? emitter.select(isMeant, value, others) : value),
    zero,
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
