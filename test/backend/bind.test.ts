import { describe, expect, it } from 'vitest';
import type { Module } from '../../compiler/bind/netlist.js';
import { viewModule } from '../../compiler/bind/view.js';
import { mapOperands } from '../../compiler/ir/instruction.js';
import type { Operand } from '../../compiler/ir/operand.js';
import { build } from './support.js';

const TWO_LOOPS = `global @a: [16]i32; function @f(%x, %y): i32 {
  entry: jump first(0)
  first(%i: i4): write @a[%i], %x; %i2 = add %i, 1; %c = ne %i, 15; branch %c -> first(%i2), else second(0)
  second(%j: i4): write @a[%j], %y; %j2 = add %j, 1; %d = ne %j, 7; branch %d -> second(%j2), else done
  done: return 0 }`;

const FIBONACCI = `function @f(%n): i32 {
  entry: jump loop(0, 1)
  loop(%a: i32, %b: i32): %c = add %a, %b; %more = ult %c, %n; branch %more -> loop(%b, %c), else done
  done: %r = xor %c, %n; return %r }`;

const operators = ({ cells }: Module): string[] =>
  cells.flatMap((cell) => (cell.kind === 'compute' ? cell.operator : []));

describe('binding', () => {
  it('gives loops that follow each other one counter and one adder', async () => {
    const built = build(TWO_LOOPS);
    expect(built.module.registers.map(({ holds }) => holds.toSorted())).toEqual([['i', 'j']]);
    expect(operators(built.module).filter((operator) => operator === 'add')).toHaveLength(1);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('shares nothing in its plain form', async () => {
    const built = build(TWO_LOOPS, { effort: 'plain' });
    expect(built.module.registers).toHaveLength(2);
    expect(await built.bindingVerdict()).toBe('proved');
  });

  it('turns a choice of the old value into an enable, and of a constant into a preset', () => {
    const { module } = build(`function @f(%n, %c: i1): i32 {
      entry: jump loop(0)
      loop(%s: i32): %t = add %s, 3; %u = select %c, %t, %s; %more = ult %s, %n; branch %more -> loop(%u), else done
      done: return 1 }`);
    expect(operators(module)).not.toContain('select');
    expect(module.registers).toMatchObject([{ preset: { value: { value: 0n } }, input: [{ value: { name: 't' } }] }]);
  });
});

describe('a faulty binding is not proved', () => {
  it('with two live registers merged', async () => {
    const built = build(FIBONACCI);
    const [kept, lost] = ['a', 'b'].map(
      (name) => built.module.registers.filter(({ holds }) => holds.includes(name))[0],
    );
    const merged = (net: Operand): Operand =>
      net.kind === 'value' && net.name === lost.output.name ? kept.output : net;
    const cells = built.module.cells.map((cell) =>
      cell.kind === 'compute' ? (mapOperands(cell, merged) as typeof cell) : cell,
    );
    expect(await built.bindingVerdict()).toBe('proved');
    expect(await built.bindingVerdict({ ...built.module, cells })).not.toBe('proved');
  });

  it('with the arms of a multiplexer swapped', async () => {
    const built = build(TWO_LOOPS);
    const [port] = built.module.memoryPorts;
    const [first, second] = port.writer.data;
    const data = [
      { ...first, value: second.value },
      { ...second, value: first.value },
    ];
    const memoryPorts = [{ ...port, writer: { ...port.writer, data } }];
    expect(await built.bindingVerdict({ ...built.module, memoryPorts })).not.toBe('proved');
  });

  it('with an enable lost', async () => {
    const built = build(FIBONACCI);
    const registers = built.module.registers.map((register) =>
      register.holds.includes('a') ? { ...register, enable: [] } : register,
    );
    expect(await built.bindingVerdict({ ...built.module, registers })).not.toBe('proved');
  });

  it('with two arms selected at once, which has no meaning', () => {
    const { module } = build(FIBONACCI);
    expect(() => viewModule({ ...module, result: [...module.result, ...module.result] })).toThrow('two arms');
  });
});
