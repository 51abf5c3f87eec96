/**
 * Reads one instruction or terminator of a dump. A constant with no `:iN` takes the width that its place asks for,
 * and a result with none takes the width that its instruction gives. Where nothing decides, the width is 32.
 */
import { ones, unsigned } from '../../support/bits.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import type { Compute, Instruction } from '../instruction.js';
import { indexWidth, type MemoryObject, OUTSIDE, wordWidth } from '../memory-object.js';
import { addressOf, constant, type Operand, POINTER_WIDTH, TRUE, value, type Value } from '../operand.js';
import { isOperator, type Operator, OPERATORS } from '../operators.js';
import type { Conversion, FormatPiece } from '../print-format.js';
import { type Branch, type Edge, type Terminator, TRAP_REASONS } from '../program.js';
import type { CallWidths } from '../verifier.js';
import type { Line } from './tokens.js';
import { parseSizedType } from './types.js';

/** What the lines of a function's body may refer to. */
export interface Scope {
  readonly objects: ReadonlyMap<string, MemoryObject>;
  readonly callees: ReadonlyMap<string, CallWidths>;
  readonly blocks: ReadonlyMap<string, readonly Value[]>;
  readonly widths: ReadonlyMap<string, number>;
  readonly resultWidth: number;
}

/** The left side of `%x: i8 = …`. */
export interface Definition {
  readonly name: string;
  readonly width?: number;
}

/** A constant whose width is still open. */
interface Literal {
  readonly kind: 'literal';
  readonly value: bigint;
  readonly width?: undefined;
  readonly place: SourceLocation;
}

const MNEMONICS = ['load', 'store', 'read', 'write', 'call', 'indirect-call', 'print', 'probe', 'unset'] as const;
const CONVERSION = /%([-+ #0]*)(\d+|\*)?(?:\.(\d+|\*))?(.?)|[^%]+/g;
const LETTERS = ['d', 'u', 'o', 'x', 'X', 'c', 'p', 'f', 'F', 'e', 'E', 'g', 'G', 'a', 'A'] as const;

/** The bits of a number, which may be written signed or unsigned. */
export function bitsOf(number: bigint, width: number, place: SourceLocation): bigint {
  if (number > ones(width) || -number > ones(width - 1) + 1n)
    throw new InputError(`${number} does not fit in ${width} bits`, place);
  return unsigned(number, width);
}

function sized(operand: Operand | Literal, width: number): Operand {
  return operand.kind === 'literal' ? constant(bitsOf(operand.value, width, operand.place), width) : operand;
}

export class InstructionParser {
  constructor(
    private readonly line: Line,
    private readonly scope: Scope,
  ) {}

  terminator(): Terminator | undefined {
    const { line } = this;
    switch (line.acceptOneOf(['jump', 'branch', 'return', 'trap'])) {
      case undefined:
        return undefined;
      case 'jump':
        return { kind: 'branch', cases: [], otherwise: this.edge() };
      case 'branch':
        return this.branch();
      case 'return':
        return { kind: 'return', ...(this.hasMore() && { value: this.operand(this.scope.resultWidth || 32) }) };
      case 'trap': {
        const reason = line.acceptOneOf(TRAP_REASONS) ?? line.expected(`one of ${TRAP_REASONS.join(', ')}`);
        return { kind: 'trap', reason, code: this.hasMore() ? this.operand(32) : constant(0, 32) };
      }
    }
  }

  instruction(definition: Definition | undefined): Instruction {
    const { line } = this;
    const result = (width: number): Value => {
      if (!definition) throw new InputError('the result needs a name', line.start, "start the line with '%name ='");
      return value(definition.name, definition.width ?? width);
    };
    const operator = line.peek()?.text ?? '';
    if (isOperator(operator) && line.accept(operator)) return this.compute(operator, definition?.width, result);
    const kind = line.acceptOneOf(MNEMONICS) ?? line.expected('an instruction');
    switch (kind) {
      case 'load':
        return { kind, result: result(32), ...this.pointer(), targets: this.targets(), predicate: this.predicate() };
      case 'store':
        return { kind, ...this.pointer(), value: this.next(32), targets: this.targets(), predicate: this.predicate() };
      case 'read': {
        const { word, object } = this.word();
        return { kind, result: result(wordWidth(object)), ...word, predicate: this.predicate() };
      }
      case 'write': {
        const { word, object } = this.word();
        const written = this.next(wordWidth(object));
        const mask = line.accept('mask') ? this.operand(object.wordBytes) : constant(-1, object.wordBytes);
        return { kind, ...word, value: written, mask, predicate: this.predicate() };
      }
      case 'call': {
        const [callee, widths] = this.declared(this.scope.callees, 'function');
        const args = line.list('()', (position) => this.operand(widths.parameters.at(position) ?? 32));
        return { kind, ...(definition && { result: result(widths.result || 32) }), callee, args };
      }
      case 'indirect-call': {
        const pointer = this.operand(POINTER_WIDTH);
        return {
          kind,
          ...(definition && { result: result(32) }),
          pointer,
          args: line.list('()', () => this.operand(32)),
        };
      }
      case 'print': {
        const format = this.format();
        const args = line.accept(',') ? line.several(() => this.operand(32)) : [];
        return { kind, format, args, predicate: this.predicate() };
      }
      case 'probe': {
        const writes = (line.acceptOneOf(['load', 'store']) ?? line.expected("'load' or 'store'")) === 'store';
        const [size, address] = [line.count(), this.next(POINTER_WIDTH)];
        return { kind, writes, size, address, targets: this.targets(), predicate: this.predicate() };
      }
      case 'unset':
        return { kind, variable: line.label(), predicate: this.predicate() };
    }
  }

  private compute(operator: Operator, width: number | undefined, result: (width: number) => Value): Compute {
    const { shape } = OPERATORS[operator];
    const operands = this.line.several(() => this.openOperand());
    const converts = shape === 'widen' || shape === 'narrow' || shape === 'conversion';
    const alike = shape === 'shift' ? operands.slice(0, 1) : operands.slice(shape === 'select' ? 1 : 0);
    const given = converts || shape === 'comparison' ? undefined : width;
    const common = given ?? alike.find((operand) => operand.width)?.width ?? 32;
    const args = operands.map((operand, position) => sized(operand, shape === 'select' && position === 0 ? 1 : common));
    return { kind: 'compute', result: result(shape === 'comparison' ? 1 : converts ? 32 : common), operator, args };
  }

  private hasMore(): boolean {
    return !this.line.atEnd && this.line.peek()?.text !== '!';
  }

  private openOperand(): Operand | Literal {
    const { line } = this;
    const { place } = line;
    const truth = line.acceptOneOf(['true', 'false']);
    if (truth) return constant(Number(truth === 'true'), 1);
    switch (line.peek()?.kind) {
      case 'symbol':
        return addressOf(line.name('symbol'));
      case 'number': {
        const literal: Literal = { kind: 'literal', value: line.integer(), place };
        return line.accept(':') ? sized(literal, parseSizedType(line).width) : literal;
      }
      case 'value': {
        const name = line.name('value');
        const width = this.scope.widths.get(name);
        if (width !== undefined) return value(name, width);
        throw new InputError(`unknown value %${name}`, place, 'a value that is defined further down needs its width');
      }
      default:
        return line.expected('an operand');
    }
  }

  private operand(width: number): Operand {
    return sized(this.openOperand(), width);
  }

  private next(width: number): Operand {
    this.line.expect(',');
    return this.operand(width);
  }

  private predicate(): Operand {
    return this.line.accept('if') ? this.operand(1) : TRUE;
  }

  private pointer(): { volatile: boolean; address: Operand } {
    return { volatile: this.line.accept('volatile'), address: this.operand(POINTER_WIDTH) };
  }

  private targets(): string[] {
    const { line } = this;
    return line.accept('in') ? line.several(() => (line.accept('outside') ? OUTSIDE : line.name('symbol'))) : [];
  }

  private word(): { word: { volatile: boolean; object: string; index: Operand }; object: MemoryObject } {
    const volatile = this.line.accept('volatile');
    const [name, object] = this.declared(this.scope.objects, 'object');
    this.line.expect('[');
    const index = this.operand(indexWidth(object));
    this.line.expect(']');
    return { word: { volatile, object: name, index }, object };
  }

  private declared<T>(table: ReadonlyMap<string, T>, what: string): [string, T] {
    const { place } = this.line;
    const name = this.line.name('symbol');
    const entry = table.get(name);
    if (entry === undefined) throw new InputError(`unknown ${what} @${name}`, place);
    return [name, entry];
  }

  private format(): FormatPiece[] {
    const { place } = this.line;
    const amount = (text: string): Conversion['width'] => (text === '*' ? text : Number(text));
    const pieces: FormatPiece[] = [];
    for (const [text, flags, width, precision, last] of this.line.string().matchAll(CONVERSION)) {
      const letter = LETTERS.find((known) => known === last);
      if (letter) {
        pieces.push({
          letter,
          flags,
          ...(width && { width: amount(width) }),
          ...(precision && { precision: amount(precision) }),
        });
        continue;
      }
      if (text.startsWith('%') && text !== '%%') throw new InputError(`unknown conversion '${text}'`, place);
      const previous = pieces.at(-1);
      const plain = text === '%%' ? '%' : text;
      if (typeof previous === 'string') pieces[pieces.length - 1] = previous + plain;
      else pieces.push(plain);
    }
    return pieces;
  }

  private edge(): Edge {
    const { line } = this;
    const { place } = line;
    const target = line.label();
    const parameters = this.scope.blocks.get(target);
    if (!parameters) throw new InputError(`unknown block '${target}'`, place);
    if (line.peek()?.text !== '(') return { target, args: [] };
    return { target, args: line.list('()', (position) => this.operand(parameters.at(position)?.width ?? 32)) };
  }

  private branch(): Branch {
    const cases: Branch['cases'][number][] = [];
    while (!this.line.accept('else')) {
      const condition = this.operand(1);
      this.line.expect('->');
      cases.push({ condition, edge: this.edge() });
      this.line.expect(',');
    }
    return { kind: 'branch', cases, otherwise: this.edge() };
  }
}
