/**
 * The proof compares addresses as bits, and lets a function without a definition touch shared globals alone. Both are
 * right only while no address leaves a program but those of globals that lie in the same place on both sides.
 */
import { type Fsmd, type System, transitionsOf } from '../../fsmd/fsmd.js';
import { holdsPointer } from '../../ir/data-type.js';
import { INSIDE_BASE, type MemoryObject } from '../../ir/memory-object.js';
import type { Operand } from '../../ir/operand.js';
import { OPERATORS } from '../../ir/operators.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { objectSlot, variableSlot } from '../execution/slots.js';
import { Unproved } from '../unproved.js';

/** Its last address is the one just past the end. */
type Span = Pick<MemoryObject, 'address' | 'size'>;

/** `machine` is the top of `system`, with its calls expanded. `others` are the objects of the other side. */
export function checkNoAddressEscapes(machine: Fsmd, system: System, others: readonly MemoryObject[]): void {
  const { objects } = system;
  const isCommon = ({ name, open, address }: MemoryObject): boolean =>
    open === true && others.some((other) => other.name === name && other.address === address);
  const own: Span[] = objects.filter((object) => !isCommon(object));
  if (!system.hasNoFunctionPointers) own.push(spanOfFunctions(objects));
  if (own.length === 0) return;
  const open = new Set(objects.filter((object) => object.open).map(({ name }) => name));
  const isOwn = (bits: bigint | number): boolean =>
    own.some(({ address, size }) => bits >= address && bits <= address + size);
  const startsWithAddress = ({ type, initial }: MemoryObject): boolean => {
    if (holdsPointer(type)) return initial.some((byte) => byte !== 0);
    const view = new DataView(initial.buffer, initial.byteOffset, initial.length);
    return initial.some(
      (_, at) => at + 4 <= initial.length && initial[at + 3] >= INSIDE_BASE >>> 24 && isOwn(view.getUint32(at, true)),
    );
  };

  // The variables and objects that may hold something computed from such an address.
  const holders = new Set(
    objects.filter((object) => !object.open && startsWithAddress(object)).map(({ name }) => objectSlot(name)),
  );
  const carries = (operand: Operand): boolean =>
    operand.kind === 'constant'
      ? isOwn(operand.value)
      : operand.kind === 'value' && operand.width > 1 && holders.has(variableSlot(operand.name));
  const leave = (operands: readonly Operand[], location?: SourceLocation): void => {
    if (operands.some(carries))
      throw new Unproved(
        'the address of an object or a function that only this program has there may leave it',
        location,
      );
  };

  for (let known = -1; known < holders.size;) {
    known = holders.size;
    for (const state of machine.states) {
      for (const action of state.actions) {
        if (action.kind === 'compute') {
          const sources = OPERATORS[action.operator].shape === 'shift' ? action.args.slice(0, 1) : action.args;
          if (sources.some(carries)) holders.add(variableSlot(action.result.name));
        } else if (action.kind === 'read') {
          if (holders.has(objectSlot(action.object))) holders.add(variableSlot(action.result.name));
        } else if (action.kind === 'write' && !open.has(action.object)) {
          if (carries(action.value)) holders.add(objectSlot(action.object));
        } else if (action.kind === 'write' || action.kind === 'store') {
          leave([action.value], action.location);
        } else if (action.kind === 'call') {
          leave(action.args, action.location);
        }
      }
      for (const { variable, value } of transitionsOf(state).flatMap(({ updates }) => updates))
        if (carries(value)) holders.add(variableSlot(variable.name));
      if (state.next.kind === 'return' && state.next.value) leave([state.next.value], state.next.location);
    }
  }
}

/** Functions lie below all objects. Those that are never called have addresses too, so their number is not known. */
function spanOfFunctions(objects: readonly MemoryObject[]): Span {
  const end = objects.reduce(
    (least, { address }) => (address >= INSIDE_BASE ? Math.min(least, address) : least),
    INSIDE_BASE + 2 ** 24,
  );
  return { address: INSIDE_BASE, size: end - 1 - INSIDE_BASE };
}
