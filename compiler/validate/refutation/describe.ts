/** The calls of a counterexample in words. */
import { readBytes, signed } from '../../support/bits.js';
import type { Area, Boundary, Call } from './boundary.js';
import { type Cell, cellsIn, readCell, showCell } from './cells.js';

const MOST_VALUES_SHOWN = 12;

/** As in `n = 3, a[2] = 5 and 0 elsewhere`. What the call leaves as it was is not named. */
export function describeCall({ areas, streams }: Call, boundary: Boundary): string {
  const parts = boundary.areas.flatMap((area) => {
    const bytes = areas.get(area);
    const pointer = [...boundary.buffers].find(([parameter, buffer]) => parameter === area || buffer === area);
    const address = pointer && Number(readBytes(areas.get(pointer[0]) ?? new Uint8Array(), 0, 4));
    const isUsed = !pointer || (address === pointer[1].address) === (area.kind === 'buffer');
    if (!bytes || !isUsed) return [];
    return area.kind === 'argument' && address !== undefined
      ? `${area.name} = ${describePointer(address, boundary)}`
      : describeArea(area, bytes);
  });
  const reads = [...streams].map(
    ([{ name, width }, values]) => `${name} gives ${abridged(values.map((bits) => String(signed(bits, width))))}`,
  );
  return [...parts, ...reads].join('; ') || 'no inputs';
}

/** As vector files spell it. */
export function describePointer(address: number, boundary: Boundary): string {
  const area = boundary.areaAt(address);
  if (!area) return 'null';
  const offset = address - area.address;
  return `&${area.name}[${area.type.kind === 'array' ? offset / (area.size / area.type.length) : 0}]`;
}

function describeArea({ name, type }: Area, bytes: Uint8Array): string {
  const cells = cellsIn(type);
  const show = (cell: Cell): string => `${name}${cell.path} = ${showCell(bytes, cell)}`;
  const set = cells.filter((cell) => cells.length === 1 || readCell(bytes, cell) !== 0n);
  if (set.length === 0) return `${name} is all 0`;
  return abridged(set.map(show)) + (set.length < cells.length ? ' and 0 elsewhere' : '');
}

function abridged(items: readonly string[]): string {
  return [...items.slice(0, MOST_VALUES_SHOWN), ...(items.length > MOST_VALUES_SHOWN ? ['…'] : [])].join(', ');
}
