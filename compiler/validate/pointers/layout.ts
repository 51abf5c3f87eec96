/** Checks that the objects are the same but for their addresses and words, and that no two addresses can be confused. */
import { INSIDE_BASE, windowBits } from '../../ir/memory-object.js';
import type { Program } from '../../ir/program.js';
import { readBytes, writeBytes } from '../../support/bits.js';
import { demand, demandSame } from '../certificate-fault.js';

/** Gives the address of each object and function inside the design. */
export function checkLayout(
  before: Program,
  after: Program,
  functionAddresses: ReadonlyMap<string, number>,
): Map<string, number> {
  const functions = [...before.functions, ...before.externals.filter(({ kind }) => kind === 'function')];
  const windows = [
    ...functions.map(({ name }) => ({ name, start: functionAddresses.get(name) ?? NaN, span: 1, size: 0 })),
    ...after.objects.map((object) => ({ ...object, start: object.address, span: 2 ** windowBits(object) })),
  ];
  let free = INSIDE_BASE;
  for (const { name, start, span, size } of windows.toSorted((a, b) => a.start - b.start)) {
    demand(start % span === 0, `the window of @${name} is not aligned`);
    demand(start >= free, `the window of @${name} touches another, or lies outside the design`);
    // The address just past the end belongs to the object too.
    free = start + Math.max(span, size + 1);
  }
  demand(free <= 2 ** 32, 'the objects run past the end of the address space');

  const addresses = new Map(windows.map(({ name, start }) => [name, start]));
  const defaults = new Map(before.externals.flatMap((e) => (e.kind === 'object' ? [[e.name, e.defaultAddress]] : [])));
  demand(after.objects.length === before.objects.length, 'the number of objects changed');
  before.objects.forEach((old, position) => {
    const object = after.objects[position];
    const { address, wordBytes, initial } = object;
    demandSame(object, { ...old, address, wordBytes, initial, relocations: [] }, `@${old.name} changed`);
    if (initial === old.initial && old.relocations.length === 0) return;
    const expected = new Uint8Array(old.size);
    expected.set(old.initial);
    for (const { offset, symbol } of old.relocations) {
      const target = addresses.get(symbol) ?? defaults.get(symbol);
      demand(target !== undefined, `@${symbol} has no address`);
      writeBytes(expected, offset, 4, BigInt(target) + readBytes(expected, offset, 4));
    }
    demand(
      expected.every((byte, at) => byte === (initial.at(at) ?? 0)),
      `the initialiser of @${old.name} is wrong`,
    );
  });
  return addresses;
}
