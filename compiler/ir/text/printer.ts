/**
 * Writes a program as text that `parseProgram` reads back; docs/ir.md describes it.
 *
 *     function @gcd(%a: u32, %b: u32): u32 {
 *     entry:
 *       jump loop(%a, %b)
 *     loop(%x: i32, %y: i32):
 *       %done: i1 = eq %y, 0
 *       branch %done -> exit, else body
 *     …
 */
import { readBytes, signed } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { type DataType, elementSize, sizeOf } from '../data-type.js';
import { type Compute, type Instruction, resultOf } from '../instruction.js';
import { type MemoryObject, OUTSIDE } from '../memory-object.js';
import { isConstant, type Operand, type Value } from '../operand.js';
import { OPERATORS } from '../operators.js';
import type { FormatPiece } from '../print-format.js';
import type { Block, Edge, External, Program, SsaFunction, Terminator } from '../program.js';
import { FORMAT_NAME, FORMAT_VERSION, spellLabel, spellName } from './tokens.js';
import { printResult, printSignature, printType, typeOfWidth } from './types.js';

export function printProgram(program: Program): string {
  const sections = [
    `${FORMAT_NAME} ${FORMAT_VERSION}\ntop ${symbol(program.top)}\n`,
    program.externals.map(printExternal).join(''),
    program.objects.map(printObject).join(''),
    ...program.functions.map(printFunction),
  ];
  return sections.filter((section) => section !== '').join('\n');
}

export function printFunction(fn: SsaFunction): string {
  const body = fn.blocks.map((block) => printBlock(block, fn.location?.file)).join('');
  return `${printHeader(fn)} {\n${body}}\n`;
}

/** One line, without the instruction's location. */
export function printInstruction(instruction: Instruction): string {
  const result = resultOf(instruction);
  const guarded = 'predicate' in instruction && !isConstant(instruction.predicate, 1n);
  return words(
    result && `${definition(result)} =`,
    printOperation(instruction),
    guarded && `if ${printOperand(instruction.predicate)}`,
  );
}

function words(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

function symbol(name: string): string {
  return spellName('@', name);
}

function definition({ name, width }: Value): string {
  return `${spellName('%', name)}: i${width}`;
}

/** Numbers near zero in decimal, on either side of it; bit patterns and addresses in hexadecimal. */
function printNumber(bits: bigint, width: number): string {
  const negative = signed(bits, width);
  if (width > 16 && negative < 0n && negative >= -0x1_0000n) return String(negative);
  return bits <= 0x1_0000n ? String(bits) : `0x${bits.toString(16)}`;
}

/** A constant shows its width where that is not the one that the parser would assume. */
export function printOperand(operand: Operand, assumedWidth = operand.width): string {
  if (operand.kind !== 'constant') return spellName(operand.kind === 'value' ? '%' : '@', operand.name);
  if (operand.width === 1) return operand.value ? 'true' : 'false';
  return printNumber(operand.value, operand.width) + (operand.width === assumedWidth ? '' : `:i${operand.width}`);
}

function printOperands(operands: readonly Operand[], assumedWidth?: number): string {
  return operands.map((operand) => printOperand(operand, assumedWidth)).join(', ');
}

function assumedWidthIn({ operator, args, result }: Compute): number {
  const { shape } = OPERATORS[operator];
  if (shape === 'comparison') return args.find((arg) => arg.kind !== 'constant')?.width ?? 32;
  return shape === 'widen' || shape === 'narrow' || shape === 'conversion' ? 32 : result.width;
}

function printOperation(instruction: Instruction): string {
  const mnemonic = words(instruction.kind, 'volatile' in instruction && instruction.volatile && 'volatile');
  switch (instruction.kind) {
    case 'compute':
      return `${instruction.operator} ${printOperands(instruction.args, assumedWidthIn(instruction))}`;
    case 'load':
      return words(mnemonic, printOperand(instruction.address), printTargets(instruction.targets));
    case 'store':
      return words(
        mnemonic,
        printOperands([instruction.address, instruction.value], 32),
        printTargets(instruction.targets),
      );
    case 'read':
      return `${mnemonic} ${symbol(instruction.object)}[${printIndex(instruction.index)}]`;
    case 'write':
      return words(
        `${mnemonic} ${symbol(instruction.object)}[${printIndex(instruction.index)}],`,
        printOperand(instruction.value),
        !isConstant(instruction.mask, -1n) && `mask ${printOperand(instruction.mask)}`,
      );
    case 'call':
      return `${mnemonic} ${symbol(instruction.callee)}(${printOperands(instruction.args)})`;
    case 'indirect-call':
      return `${mnemonic} ${printOperand(instruction.pointer)}(${printOperands(instruction.args, 32)})`;
    case 'print': {
      const format = JSON.stringify(instruction.format.map(printFormatPiece).join(''));
      return `${mnemonic} ${[format, ...instruction.args.map((arg) => printOperand(arg, 32))].join(', ')}`;
    }
    case 'probe':
      return words(
        `${mnemonic} ${instruction.writes ? 'store' : 'load'} ${instruction.size},`,
        printOperand(instruction.address),
        printTargets(instruction.targets),
      );
    case 'unset':
      return `${mnemonic} ${spellLabel(instruction.variable)}`;
  }
}

function printIndex(index: Operand): string {
  return index.kind === 'constant' ? String(index.value) : printOperand(index);
}

function printTargets(targets: readonly string[]): string | false {
  return targets.length > 0 && `in ${targets.map((name) => (name === OUTSIDE ? 'outside' : symbol(name))).join(', ')}`;
}

function printFormatPiece(piece: FormatPiece): string {
  if (typeof piece === 'string') return piece.replaceAll('%', '%%');
  return `%${piece.flags}${piece.width ?? ''}${piece.precision === undefined ? '' : `.${piece.precision}`}${piece.letter}`;
}

function printLocation(location: SourceLocation | undefined, defaultFile?: string): string | undefined {
  if (!location) return undefined;
  return `!${location.file === defaultFile ? '' : `${JSON.stringify(location.file)}:`}${location.line}:${location.column}`;
}

function printEdge({ target, args }: Edge): string {
  return spellLabel(target) + (args.length > 0 ? `(${printOperands(args)})` : '');
}

function printTerminator(terminator: Terminator): string {
  switch (terminator.kind) {
    case 'return':
      return words('return', terminator.value && printOperand(terminator.value));
    case 'trap':
      return `trap ${terminator.reason} ${printOperand(terminator.code)}`;
    case 'branch': {
      const cases = terminator.cases.map(({ condition, edge }) => `${printOperand(condition)} -> ${printEdge(edge)}, `);
      return `${cases.length > 0 ? `branch ${cases.join('')}else` : 'jump'} ${printEdge(terminator.otherwise)}`;
    }
  }
}

function printBlock({ name, parameters, instructions, terminator }: Block, file: string | undefined): string {
  const lines = [
    ...instructions.map((instruction) =>
      words(printInstruction(instruction), printLocation(instruction.location, file)),
    ),
    words(printTerminator(terminator), printLocation(terminator.location, file)),
  ];
  const list = parameters.length > 0 ? `(${parameters.map(definition).join(', ')})` : '';
  return `${spellLabel(name)}${list}:\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/** Parameters show their C types; the signature is spelled out only where they do not tell all of it. */
function printHeader(fn: SsaFunction): string {
  const shown = (type: DataType | undefined, width: number): { type: DataType; text: string } =>
    type && 8 * sizeOf(type) === width
      ? { type, text: printType(type) }
      : { type: typeOfWidth(width), text: width === 0 ? 'void' : `i${width}` };
  const parameters = fn.parameters.map(({ name, width }, position) => ({
    name,
    ...shown(fn.signature.parameters.at(position)?.type, width),
  }));
  const result = shown(fn.signature.result, fn.resultWidth);
  const signature = printSignature(fn.signature);
  const list = parameters.map(({ name, text }) => `${spellName('%', name)}: ${text}`).join(', ');
  return words(
    `function ${symbol(fn.name)}(${list})${printResult(result.text)}`,
    signature !== printSignature({ parameters, result: result.type }) && `signature ${signature}`,
    fn.locals.length > 0 && `locals ${fn.locals.map(symbol).join(', ')}`,
    ...fn.attributes,
    printLocation(fn.location),
  );
}

function printExternal(external: External): string {
  const declaration =
    external.kind === 'object'
      ? `${symbol(external.name)}: ${printType(external.type)} at ${printNumber(BigInt(external.defaultAddress), 64)}`
      : words(`function ${symbol(external.name)}${printSignature(external.signature)}`, ...external.attributes);
  return `${words('extern', declaration, printLocation(external.location))}\n`;
}

function printObject(object: MemoryObject): string {
  const relocations = object.relocations.map((relocation) => `${relocation.offset}: ${symbol(relocation.symbol)}`);
  return `${words(
    object.storage,
    object.readOnly && 'const',
    object.open && 'open',
    object.parameter !== undefined && `parameter ${object.parameter}`,
    `${symbol(object.name)}: ${printType(object.type)}`,
    object.size !== sizeOf(object.type) && `size ${object.size}`,
    object.alignment !== undefined && `align ${object.alignment}`,
    object.wordBytes !== elementSize(object.type) && `word ${object.wordBytes}`,
    object.address !== 0 && `at 0x${object.address.toString(16)}`,
    object.initial.length > 0 && `= ${printContents(object)}`,
    relocations.length > 0 && `relocations ${printList(relocations)}`,
    printLocation(object.location),
  )}\n`;
}

function printContents({ initial, type }: MemoryObject): string {
  const size = initial.length % elementSize(type) === 0 ? elementSize(type) : 1;
  const text = Buffer.from(initial).toString('latin1');
  if (size === 1 && /^[ -~\n\t]{2,}\0?$/.test(text)) return JSON.stringify(text);
  const elements = range(initial.length / size).map((i) => printNumber(readBytes(initial, i * size, size), 8 * size));
  return words(size !== elementSize(type) && 'bytes', printList(elements));
}

const ITEMS_IN_A_ROW = 8;

function printList(items: readonly string[]): string {
  const rows = range(Math.ceil(items.length / ITEMS_IN_A_ROW)).map((row) =>
    items.slice(row * ITEMS_IN_A_ROW, (row + 1) * ITEMS_IN_A_ROW).join(', '),
  );
  return rows.length === 1 ? `[${rows[0]}]` : `[\n  ${rows.join(',\n  ')}\n]`;
}
