/** Where the induction over cycles starts: the design is idle at power-up and after a reset. */
import { initialWord } from '../../ir/memory-object.js';
import { Unproved } from '../unproved.js';
import { forcedBy } from './cycle.js';
import type { Design } from './design.js';

/** Every controller is idle, and every object has its initial contents. */
export function provePowerUp({ circuit, flags, words, objectIn }: Design): void {
  const expect = (actual: string | undefined, value: bigint, width: number, what: string): void => {
    if (actual !== value.toString(2).padStart(width, '0')) throw new Unproved(`the initial value of ${what} is wrong`);
  };
  for (const [{ output }, name] of flags) expect(circuit.initialOf(output[0]), 0n, 1, `'${name}'`);
  for (const { object, index, bits } of [...words.values()].flat()) {
    const initial = bits.map((bit) => circuit.initialOf(bit) ?? 'x').reverse();
    expect(initial.join(''), initialWord(object, index), bits.length, `word ${index} of '${object.name}'`);
  }
  for (const [{ initial, depth, width }, object] of objectIn)
    for (let index = 0; index < depth; index++) {
      const end = initial.length - index * width;
      expect(initial.slice(end - width, end), initialWord(object, index), width, `word ${index} of '${object.name}'`);
    }
}

/** Whatever the registers hold, `reset` clears every controller and stops every unit. */
export function proveReset({ circuit, flags, units, ports }: Design): void {
  const { zero, one } = circuit.terms.table;
  const read = forcedBy(circuit, ports.reset);
  for (const [{ next }, name] of flags) if (read(next) !== zero) throw new Unproved(`reset may not clear '${name}'`);
  for (const { reset, name } of units) if (read(reset) !== one) throw new Unproved(`reset may not reach '${name}'`);
}
