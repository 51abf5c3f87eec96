/** Has Yosys read a design into one flat list of word-level cells. It is asked to optimise nothing. */
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { runTool, withScratchFolder } from '../../support/tools.js';
import { Unproved } from '../unproved.js';

/** The number of a wire's bit, or a constant. */
export type Bit = number | '0' | '1' | 'x' | 'z';
/** Lowest first. */
export type Bits = readonly Bit[];

/** Parameters and attributes are strings of bits, highest first. */
export interface Cell {
  readonly type: string;
  readonly parameters: Readonly<Partial<Record<string, string>>>;
  readonly connections: Readonly<Partial<Record<string, Bits>>>;
}

export interface Netlist {
  readonly ports: Readonly<Record<string, { readonly direction: string; readonly bits: Bits }>>;
  readonly cells: Readonly<Record<string, Cell>>;
  readonly netnames: Readonly<Record<string, { readonly bits: Bits; readonly attributes: { readonly init?: string } }>>;
}

/** An instance of a module that the text does not define stays a cell. */
export function readVerilog(verilog: string, top: string): Promise<Netlist> {
  if (!/^[\w$]+$/.test(top)) throw new Unproved(`'${top}' is no name for a module`);
  const script = [
    'read_verilog -defer -nomem2reg design.v',
    `hierarchy -top ${top}`,
    'proc -noopt',
    'flatten',
    // Only so that the initial words are seen to be constants.
    'opt_expr -keepdc t:$meminit*',
    'memory_collect',
    'write_json design.json',
    // Yosys 0.23 ends with a check of its own that fails on a memory that nothing reads.
    'design -reset',
  ];
  return withScratchFolder(async (folder) => {
    await writeFile(path.join(folder, 'design.v'), verilog);
    await runTool('yosys', ['-q', '-p', script.join('; ')], folder);
    const text = await readFile(path.join(folder, 'design.json'), 'utf8');
    return (JSON.parse(text) as { modules: Record<string, Netlist> }).modules[top];
  });
}

export function pin(cell: Cell, name: string): Bits {
  const bits = cell.connections[name];
  recognise(bits !== undefined, `a ${cell.type} without '${name}'`);
  return bits;
}

export function bitsOfParameter(cell: Cell, name: string): string {
  const bits = cell.parameters[name];
  recognise(bits !== undefined, `a ${cell.type} without '${name}'`);
  return bits;
}

export function parameter(cell: Cell, name: string): number {
  const bits = bitsOfParameter(cell, name);
  recognise(/^[01]+$/.test(bits), `a ${cell.type} whose '${name}' is no number`);
  return parseInt(bits, 2);
}

/** Ends the proof at anything whose meaning is not known here. */
export function recognise(known: boolean, what: string): asserts known {
  if (!known) throw new Unproved(`the Verilog has ${what}`);
}
