/**
 * The specifications of the blocks of runtime-ip/rtl/, which stand for them in the proof. Each follows from the block's
 * parameters alone, and owes nothing to the scheduler's table of units.
 */
import { readFileSync } from 'node:fs';
import type { Operator } from '../../ir/operators.js';
import { packageFile } from '../../support/package-files.js';
import { type Cell, parameter, recognise } from './yosys.js';

export interface Block {
  /** By the value of the port `operation`. */
  readonly operators: readonly Operator[];
  /** Of the ports `a` and `b`. */
  readonly operandWidths: readonly number[];
  readonly resultWidth: number;
  /**
   * The enabled clock edges from operands to result; a block with none has no clock. A blocking one takes its operands
   * with `start`, and raises `done` in just one later cycle, in which it shows the result, unless it is reset first.
   */
  readonly latency: number | 'blocking';
}

/** Gives a parameter's value, which must be within the range that the block is made for. */
type Parameters = (name: string, least: number, greatest: number) => number;

const WIDEST = 1024;

function format(get: Parameters, prefix = ''): number {
  const [exponent, fraction] = [get(`${prefix}EXPONENT`, 8, 11), get(`${prefix}FRACTION`, 23, 52)];
  recognise(['8 23', '11 52'].includes(`${exponent} ${fraction}`), 'a block for an unknown floating-point format');
  return 1 + exponent + fraction;
}

function integerWidth(get: Parameters): number {
  const width = get('WIDTH', 32, 64);
  recognise(width % 32 === 0, `a conversion for integers of ${width} bits`);
  return width;
}

/** `CUTS` has a bit for each place where a register may be. */
function cuts(get: Parameters, places: number): number {
  return [...get('CUTS', 1, 2 ** places - 1).toString(2)].filter((bit) => bit === '1').length;
}

function block(operators: Operator[], operandWidths: number[], resultWidth: number, latency: Block['latency']): Block {
  return { operators, operandWidths, resultWidth, latency };
}

function division(get: Parameters): Block {
  const width = get('WIDTH', 1, WIDEST);
  return block(['udiv', 'urem', 'sdiv', 'srem'], [width, width], width, 'blocking');
}

const SPECIFICATIONS = new Map<string, (get: Parameters) => Block>(
  Object.entries({
    multiplier: (get) => {
      const width = get('WIDTH', 1, WIDEST);
      get('A_BITS', 1, width);
      get('B_BITS', 1, width);
      return block(['mul'], [width, width], width, get('STAGES', 1, 8));
    },
    divider: (get) => {
      get('DIGIT_BITS', 1, 2);
      get('BUFFERED', 0, 1);
      return division(get);
    },
    serial_divider: division,
    float_adder: (get) => block(['fadd', 'fsub'], [format(get), format(get)], format(get), cuts(get, 5)),
    float_multiplier: (get) => {
      get('CHUNK', 1, get('FRACTION', 23, 52) + 1);
      return block(['fmul'], [format(get), format(get)], format(get), cuts(get, 5));
    },
    float_divider: (get) => {
      get('STEPS', 1, 8);
      get('CUTS', 0, 0b111);
      return block(['fdiv'], [format(get), format(get)], format(get), 'blocking');
    },
    float_square_root: (get) => {
      get('STEPS', 1, 8);
      return block(['fsqrt'], [format(get)], format(get), 'blocking');
    },
    float_comparator: (get) => block(['feq', 'flt', 'fle'], [format(get), format(get)], 1, 0),
    float_resizer: (get) => block(['fconvert'], [format(get, 'FROM_')], format(get), cuts(get, 3)),
    float_from_integer: (get) => block(['uitofp', 'sitofp'], [integerWidth(get)], format(get), cuts(get, 3)),
    float_to_integer: (get) => block(['fptoui', 'fptosi'], [format(get)], integerWidth(get), cuts(get, 2)),
  } satisfies Record<string, (get: Parameters) => Block>),
);

/** For an instance of the module of `file`. */
export function blockOf(file: string, instance: string, cell: Cell): Block {
  const specify = SPECIFICATIONS.get(file);
  recognise(specify !== undefined, `a ${file}, which has no specification`);
  const unread = new Set(Object.keys(cell.parameters));
  const specification = specify((name, least, greatest) => {
    const value = parameter(cell, name);
    recognise(least <= value && value <= greatest, `a ${file}, '${instance}', whose ${name} is ${value}`);
    unread.delete(name);
    return value;
  });
  recognise(unread.size === 0, `a ${file}, '${instance}', with the unknown parameter ${[...unread].join(', ')}`);
  return specification;
}

/** The text less its blocks, each of which must be there as the library has it, but for the names of the modules. */
export function withoutBlocks(verilog: string, library: ReadonlyMap<string, string>): string {
  recognise(new Set(library.values()).size === library.size, 'two blocks of one name');
  const nameOf = (file: string): string => {
    const name = library.get(file);
    recognise(name !== undefined, `a block that lacks its ${file}`);
    return name;
  };
  let rest = verilog;
  for (const file of library.keys()) {
    const source = readFileSync(packageFile(`runtime-ip/rtl/${file}.v`), 'utf8').trim();
    const text = source.replaceAll(/\bhwcc_(\w+)/g, (_, used: string) => nameOf(used));
    recognise(rest.includes(text), `a ${file} that is not the library's`);
    rest = rest.replace(text, '');
  }
  return rest;
}
