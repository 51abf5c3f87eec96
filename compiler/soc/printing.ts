/**
 * What `printf` means in the accelerators of a system. The front end has taken each format apart. The hardware hands the
 * processor the number of a piece, with that piece's values, and software prints it: so an accelerator formats nothing.
 */
import { Emitter } from '../ir/emitter.js';
import type { Print } from '../ir/instruction.js';
import { constant, type Operand } from '../ir/operand.js';
import type { Conversion } from '../ir/print-format.js';
import type { Program } from '../ir/program.js';
import { instructionsOf, mapBlocks, namesFor } from '../ir/traverse.js';

/** The function of runtime-ip/soc/hardware/printing.c that hands a piece over. */
export const SENDER = 'hwcc_send_piece';

/** Statements of C, which find the values in `hwcc_piece`. */
export type Piece = readonly string[];

const LENGTHS: Readonly<Partial<Record<number, string>>> = { 8: 'hh', 16: 'h', 64: 'll' };

export function prints({ functions }: Program): boolean {
  return functions.some((fn) => instructionsOf(fn).some(({ kind }) => kind === 'print'));
}

export function printThroughSoftware(program: Program): { program: Program; pieces: Piece[] } {
  const pieces: Piece[] = [];
  const functions = program.functions.map((fn) => {
    const out = new Emitter(namesFor(fn));
    return mapBlocks(fn, (block) => {
      for (const instruction of block.instructions) {
        out.location = instruction.location;
        if (instruction.kind === 'print') send(instruction, out, pieces);
        else out.instructions.push(instruction);
      }
      return { ...block, instructions: out.take() };
    });
  });
  return { program: { ...program, functions }, pieces };
}

/** A piece has at most one conversion, and the text around it. */
function send({ format, args, predicate }: Print, out: Emitter, pieces: Piece[]): void {
  const unused = constant(0, 32);
  const rest = [...args];
  const take = (): Operand => rest.splice(0, 1)[0];
  let statements: string[] = [];
  let values: Operand[] | undefined;
  const flush = (): void => {
    const [width, precision, value] = values ?? [unused, unused, unused];
    const number = constant(pieces.push(statements) - 1, 32);
    const passed = [out.resize(predicate, 32), number, width, precision, out.resize(value, 64)];
    out.emit({ kind: 'call', callee: SENDER, args: passed });
    statements = [];
  };
  for (const part of format) {
    if (typeof part === 'string') {
      statements.push(`fputs(${stringLiteral(part)}, stdout);`);
      continue;
    }
    if (values) flush();
    values = [...[part.width, part.precision].map((size) => (size === '*' ? take() : unused)), take()];
    statements.push(callOfPrintf(part, values[2].width));
  }
  flush();
}

function callOfPrintf({ letter, flags, width, precision }: Conversion, bits: number): string {
  const length = /[duox]/i.test(letter) ? (LENGTHS[bits] ?? '') : '';
  const format = `%${flags}${width ?? ''}${precision === undefined ? '' : `.${precision}`}${length}${letter}`;
  const member = /[aefg]/i.test(letter) ? 'real' : letter === 'p' ? 'pointer' : bits === 64 ? 'wide' : 'word';
  const members = [...(width === '*' ? ['width'] : []), ...(precision === '*' ? ['precision'] : []), member];
  return `printf("${format}", ${members.map((name) => `hwcc_piece.${name}`).join(', ')});`;
}

function stringLiteral(text: string): string {
  const escaped = (byte: string): string =>
    byte === '\n' ? '\\n' : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  return `"${text.replace(/[^ -~]|["?\\]/g, escaped)}"`;
}
