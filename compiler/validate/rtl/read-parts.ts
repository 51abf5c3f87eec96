/** From the cells of Yosys to the parts of a circuit. Whatever has a clock must take the rising edge of `clock`. */
import { ceilLog2, ones } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import type { Terms } from '../terms/terms.js';
import { type Block, blockOf } from './blocks.js';
import { choice, formulaOf } from './cells.js';
import type { Part, Write } from './parts.js';
import { type Bit, type Bits, bitsOfParameter, type Cell, parameter, pin, recognise } from './yosys.js';

export class PartReader {
  readonly parts: Part[] = [];
  /** The stages of the pipelined units. */
  readonly innerNets = new Map<string, Bits>();
  private readonly multiplexers = new Map<Bit, { readonly cell: Cell; readonly position: number }>();
  /** The next values of the flags. */
  private readonly flagInputs = new Set<Bit>();
  private innerBits = 0;

  /** `blocks` has the file of each library module. Each of `flags` becomes a register of its own. */
  constructor(
    private readonly terms: Terms,
    cells: ReadonlyMap<string, Cell>,
    blocks: ReadonlyMap<string, string>,
    private readonly clock: Bit,
    private readonly flags: ReadonlySet<Bit>,
  ) {
    for (const cell of cells.values()) {
      if (cell.type === '$mux')
        pin(cell, 'Y').forEach((bit, position) => this.multiplexers.set(bit, { cell, position }));
      if (cell.type === '$dff') this.register(cell);
    }
    for (const [name, cell] of cells) {
      const file = blocks.get(cell.type);
      if (file) this.unit(name, cell, blockOf(file, name, cell));
      else if (cell.type === '$mem_v2') this.memory(name, cell);
      else if (cell.type !== '$dff') this.logic(cell);
    }
  }

  private checkClock(bits: Bits, polarity = '1'): void {
    recognise(bits.every((bit) => bit === this.clock) && !polarity.includes('0'), 'a second clock');
  }

  private register(cell: Cell): void {
    this.checkClock(pin(cell, 'CLK'), String(parameter(cell, 'CLK_POLARITY')));
    const [output, next] = [pin(cell, 'Q'), pin(cell, 'D')];
    if (!output.some((bit) => this.flags.has(bit))) return void this.parts.push({ kind: 'register', output, next });
    output.forEach((bit, position) => {
      this.parts.push({ kind: 'register', output: [bit], next: [next[position]] });
      this.flagInputs.add(next[position]);
    });
  }

  /** The multiplexer that resets a vector of flags is taken apart too, so that each flag stays a plain condition. */
  private logic(cell: Cell): void {
    const formula = formulaOf(this.terms, cell);
    recognise(formula !== undefined, `a cell of the unknown type ${cell.type}`);
    const output = pin(cell, 'Y');
    if (cell.type !== '$mux' || !output.some((bit) => this.flagInputs.has(bit)))
      return void this.parts.push({ kind: 'logic', output, ...formula });
    const [select, ifSet, ifClear] = formula.inputs;
    output.forEach((bit, at) =>
      this.parts.push({ kind: 'logic', output: [bit], ...choice(this.terms, select, [ifSet[at]], [ifClear[at]]) }),
    );
  }

  private memory(name: string, cell: Cell): void {
    const { terms } = this;
    const [depth, width, addressWidth] = ['SIZE', 'WIDTH', 'ABITS'].map((size) => parameter(cell, size));
    const isClear = (option: string): boolean => !bitsOfParameter(cell, option).includes('1');
    const isPlain = ['OFFSET', 'RD_CLK_ENABLE', 'RD_WIDE_CONTINUATION', 'WR_WIDE_CONTINUATION'].every(isClear);
    recognise(isPlain && width % 8 === 0 && depth > 1, `a memory of an unknown kind, '${name}'`);
    const slice = (port: string, size: number, at: number): Bits => pin(cell, port).slice(at * size, (at + 1) * size);
    const addressOf = (bits: Bits): Bits => {
      const isWithin = depth === 2 ** ceilLog2(depth) && bits.slice(ceilLog2(depth)).every((bit) => bit === '0');
      recognise(isWithin, `an address that may lie outside '${name}'`);
      return bits;
    };

    const contents = terms.table.symbol(`memory ${name}`, { greatest: ones(width), indexWidth: ceilLog2(depth) });
    for (const port of range(parameter(cell, 'RD_PORTS')))
      this.parts.push({
        kind: 'logic',
        output: slice('RD_DATA', width, port),
        inputs: [addressOf(slice('RD_ADDR', addressWidth, port))],
        evaluate: ([address]) => terms.arrays.select(contents, address),
      });

    const ports = parameter(cell, 'WR_PORTS');
    const priorities = bitsOfParameter(cell, 'WR_PRIORITY_MASK');
    if (ports > 0)
      this.checkClock(
        pin(cell, 'WR_CLK'),
        bitsOfParameter(cell, 'WR_CLK_ENABLE') + bitsOfParameter(cell, 'WR_CLK_POLARITY'),
      );
    const writes = range(ports).map((port): Write<Bits> => {
      const wins = range(port).every((earlier) => priorities.at(-1 - port * ports - earlier) === '1');
      recognise(wins, `writes to '${name}' in no fixed order`);
      const { enable, offset, size } = this.fieldOf(name, slice('WR_EN', width, port));
      const enabled = (bits: Bits): Bits => bits.map((bit) => this.where(enable, bit));
      const address = addressOf(enabled(slice('WR_ADDR', addressWidth, port)));
      const data = enabled(slice('WR_DATA', width, port).slice(offset, offset + size));
      return { enable: [enable], address, data, offset, width: size };
    });
    this.parts.push({ kind: 'memory', name, depth, width, initial: bitsOfParameter(cell, 'INIT'), contents, writes });
  }

  /** Yosys enables each bit of a word through a multiplexer of constants. */
  private fieldOf(memory: string, enables: Bits): { enable: Bit; offset: number; size: number } {
    const bits = enables.map((bit): Bit => {
      const { cell, position = 0 } = this.multiplexers.get(bit) ?? {};
      if (!cell || pin(cell, 'A')[position] !== '0') return bit;
      const ifSet = pin(cell, 'B')[position];
      return ifSet === '1' ? pin(cell, 'S')[0] : ifSet === '0' ? '0' : bit;
    });
    const first = bits.findIndex((bit) => bit !== '0');
    if (first < 0) return { enable: '0', offset: 0, size: bits.length };
    const field = bits.slice(first, bits.findLastIndex((bit) => bit !== '0') + 1);
    const isAligned = field.length === bits.length || (field.length === 8 && first % 8 === 0);
    recognise(isAligned && new Set(field).size === 1, `a write to '${memory}' of neither a word nor a byte`);
    return { enable: field[0], offset: first, size: field.length };
  }

  /** What a bit is while `condition` is set. Yosys leaves the address and data of a write undefined at other times. */
  private where(condition: Bit, bit: Bit): Bit {
    const { cell, position = 0 } = this.multiplexers.get(bit) ?? {};
    return cell && pin(cell, 'S')[0] === condition ? pin(cell, 'B')[position] : bit;
  }

  private unit(name: string, cell: Cell, block: Block): void {
    const { operators, operandWidths, resultWidth, latency } = block;
    const unused = new Set(Object.keys(cell.connections));
    const port = (portName: string, width = 1): Bits => {
      unused.delete(portName);
      recognise(pin(cell, portName).length === width, `a connection of the wrong width at '${name}.${portName}'`);
      return pin(cell, portName);
    };
    const operation = port('operation', Math.max(1, ceilLog2(operators.length)));
    const operands = operandWidths.map((width, position) => port('ab'[position], width));
    const result = port('result', resultWidth);
    if (latency !== 0) this.checkClock(port('clock'));
    if (latency === 'blocking') {
      const [done, answer] = [port('done'), result].map((output) => ({ kind: 'input', output }) as const);
      const [reset, start] = [port('reset'), port('start')];
      this.parts.push(done, answer, {
        kind: 'unit',
        name,
        block,
        reset,
        start,
        operation,
        operands,
        done,
        result: answer,
      });
    } else {
      const values = [...range(latency).map(() => this.fresh(resultWidth)), result];
      const evaluate = ([code, ...args]: readonly Term[]): Term => this.operate(name, block, code, args);
      this.parts.push({ kind: 'logic', output: values[0], inputs: [operation, ...operands], evaluate });
      for (const stage of range(latency))
        this.stage(`${name}.${stage + 1}`, port('enable'), values[stage], values[stage + 1]);
    }
    recognise(unused.size === 0, `an unknown port at '${name}'`);
  }

  /** Any value at all, unless the operation is known. */
  private operate(name: string, { operators, operandWidths, resultWidth }: Block, code: Term, args: Term[]): Term {
    const operator = code.kind === 'constant' ? operators.at(Number(code.constant)) : undefined;
    if (operator) return this.terms.compute(operator, args, operandWidths, resultWidth);
    return this.terms.table.symbol(`result of ${name}`, { greatest: ones(resultWidth) });
  }

  private stage(name: string, enable: Bits, input: Bits, output: Bits): void {
    const next = this.fresh(output.length);
    this.parts.push({ kind: 'logic', output: next, ...choice(this.terms, enable, input, output) });
    this.parts.push({ kind: 'register', output, next });
    this.innerNets.set(name, output);
  }

  /** Yosys counts its bits upward, so these count down. */
  private fresh(width: number): Bits {
    return range(width).map(() => --this.innerBits);
  }
}
