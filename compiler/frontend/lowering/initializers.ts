/** What happens where control passes the declaration of an automatic variable. */
import type { Operand } from '../../ir/operand.js';
import { obtain } from '../../support/collections.js';
import { evaluate, isReadOnly } from '../typing/constants.js';
import type { Expression, Initializer, Variable } from '../typing/tree.js';
import { alignmentOf, qualified, sizeOf, unqualified } from '../typing/types.js';
import type { Lowerer } from './lowerer.js';
import { clear, copy, LONGEST_STRAIGHT_RUN, type Memory } from './memory.js';
import { forget, memoryOf, partOf, storageOf, write } from './places.js';

/** A constant initialiser with more parts than this is copied from a table. */
const MOST_CONSTANT_STORES = 64;

export function declare(lowerer: Lowerer, variable: Variable): void {
  const { type, initializer } = variable;
  if (type.kind === 'array' && isReadOnly(variable) && initializer && isConstant(initializer)) {
    obtain(lowerer.standIns, variable, (): Variable => ({ ...variable, storage: 'static' }));
    return;
  }
  const storage = storageOf(lowerer, variable);
  if (storage.kind === 'memory') {
    if (initializer) initializeMemory(lowerer, variable, storage, initializer);
  } else if (initializer?.length) {
    write(lowerer, storage, type, lowerer.value(initializer[0].value));
  } else {
    forget(lowerer, storage);
  }
}

function isConstant(initializer: Initializer): boolean {
  return initializer.every(({ value }) => evaluate(value) !== undefined);
}

function initializeMemory(lowerer: Lowerer, variable: Variable, memory: Memory, initializer: Initializer): void {
  const { type } = variable;
  if (initializer.length > MOST_CONSTANT_STORES && isConstant(initializer)) {
    const constantType = qualified(unqualified(type), { const: true });
    const table: Variable = { ...variable, name: `${variable.name}.initial`, storage: 'static', type: constantType };
    return copy(lowerer.out, memory, memoryOf(lowerer, table), sizeOf(type));
  }
  for (const [start, end] of gapsIn(initializer, sizeOf(type), memory.unit))
    clear(lowerer.out, { ...memory, offset: start }, end - start);
  // A range designator names one value many times, and it is evaluated once.
  const uses = new Map<Expression, number>();
  for (const { value } of initializer) uses.set(value, (uses.get(value) ?? 0) + 1);
  const shared = new Map<Expression, Operand>();
  for (const part of initializer) {
    const { value } = part;
    if (part.bitOffset >= 8 * sizeOf(type) && sizeOf(part.type) > 0) {
      lowerer.refuse(part.type, 'only a static object can initialise a flexible array member', "make it 'static'");
      return;
    }
    const source =
      uses.get(value) === 1
        ? lowerer.valueOrMemory(value)
        : obtain(shared, value, () => lowerer.out.snapshot(lowerer.value(value)));
    const partType = qualified(part.type, { volatile: memory.volatile });
    write(lowerer, partOf(memory, type, alignmentOf(type), { ...part, type: partType }), part.type, source);
  }
}

/** The runs of whole units that the parts do not cover. Where they are many, one run spans them all. */
function gapsIn(initializer: Initializer, size: number, unit: number): (readonly [number, number])[] {
  const covered = initializer
    .filter(({ bitWidth }) => bitWidth === undefined)
    .map(({ bitOffset, type }) => [bitOffset / 8, bitOffset / 8 + sizeOf(type)])
    .sort(([a], [b]) => a - b);
  const gaps: (readonly [number, number])[] = [];
  let reached = 0;
  for (const [start, end] of [...covered, [size, size]]) {
    const from = Math.max(reached - (reached % unit), gaps.at(-1)?.[1] ?? 0);
    const to = Math.min(size, Math.ceil(start / unit) * unit);
    if (start > reached && from < to) gaps.push([from, to]);
    reached = Math.max(reached, end);
  }
  return gaps.length > LONGEST_STRAIGHT_RUN ? [[gaps[0][0], gaps[gaps.length - 1][1]]] : gaps;
}
