/** `printf` and its kin. The format is taken apart here, so that printing costs no hardware. */
import { constant, type Operand, TRUE } from '../../ir/operand.js';
import type { FormatPiece } from '../../ir/print-format.js';
import { padText, type ParsedConversion, type ParsedPiece, parseFormat } from '../../ir/printf.js';
import { InputError } from '../../support/diagnostics.js';
import { evaluateText } from '../typing/constants.js';
import { describe } from '../typing/describe.js';
import type { Expression } from '../typing/tree.js';
import { isSigned, VOID } from '../typing/types.js';
import { choose } from './conditions.js';
import type { FlowBuilder } from './flow-builder.js';
import type { Lowerer } from './lowerer.js';
import { displace, load } from './memory.js';

export function lowerPrintf(lowerer: Lowerer, format: Expression, args: readonly Expression[]): void {
  const { out } = lowerer;
  const text = evaluateText(format);
  if (text !== undefined) {
    try {
      return lowerPrint(lowerer, parseFormat(text, format.location), args);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return out.report(error);
    }
  }
  if (format.kind === 'convert') return lowerPrintf(lowerer, format.operand, args);
  if (format.kind !== 'conditional') {
    lowerer.refuse(VOID, 'the format must be a constant string', 'write it in place; print other text with "%s"');
    return;
  }
  const shared = args
    .toReversed()
    .map((arg) => lowerer.evaluated(arg))
    .reverse();
  const arm = (chosen: Expression) => (): void => lowerPrintf(lowerer, chosen, shared);
  choose(lowerer, 'print', format.condition, arm(format.ifTrue), arm(format.ifFalse));
}

export function lowerPrint(lowerer: Lowerer, pieces: readonly ParsedPiece[], args: readonly Expression[]): void {
  const { out } = lowerer;
  const operands = args
    .toReversed()
    .map((arg) => lowerer.value(arg))
    .reverse();
  let next = 0;
  const take = (bits: number, isFloat = false): Operand => {
    const arg = args.at(next);
    if (!arg) return out.resize(lowerer.refuse(VOID, 'the format has more conversions than there are arguments'), bits);
    if (operands[next].width !== Math.max(32, bits) || (arg.type.kind === 'float') !== isFloat)
      lowerer.at(arg.location, () =>
        lowerer.warn(`the format does not match this argument of type ${describe(arg.type)}`),
      );
    return out.resize(operands[next++], bits, isSigned(arg.type) ? 'sext' : 'zext');
  };
  let format: FormatPiece[] = [];
  let values: Operand[] = [];
  const addText = (text: string): void => {
    const last = format.at(-1);
    if (typeof last === 'string') format[format.length - 1] = last + text;
    else if (text !== '') format.push(text);
  };
  const flush = (): void => {
    if (format.length > 0) out.emit({ kind: 'print', format, args: values, predicate: TRUE });
    [format, values] = [[], []];
  };
  for (const piece of pieces) {
    if (typeof piece === 'string') {
      addText(piece);
      continue;
    }
    const { letter, bits, ...field } = piece;
    const [width, precision] = [field.width, field.precision].map((size) => (size === '*' ? take(32) : undefined));
    const known = letter === 's' && !width && !precision && next < args.length ? evaluateText(args[next]) : undefined;
    const value = take(bits, /[aefg]/i.test(letter));
    if (letter !== 's') {
      format.push({ letter, ...field });
      values.push(...[width, precision, value].filter((operand) => operand !== undefined));
    } else if (known !== undefined) {
      addText(padText(known, field));
    } else {
      flush();
      printString(out, value, piece, width ?? fixed(field.width), precision ?? fixed(field.precision));
    }
  }
  flush();
}

function fixed(size: ParsedConversion['width']): Operand | undefined {
  return typeof size === 'number' ? constant(size, 32) : undefined;
}

function printString(
  out: FlowBuilder,
  text: Operand,
  { flags }: ParsedConversion,
  width?: Operand,
  precision?: Operand,
): void {
  const show = (character: Operand): void =>
    out.emit({ kind: 'print', format: [{ letter: 'c', flags: '' }], args: [character], predicate: TRUE });
  if (!width) {
    walkString(out, text, precision, show);
    return;
  }
  const isNegative = out.binary('slt', width, 0);
  const padsAfter = flags.includes('-') ? TRUE : isNegative;
  const field = out.select(isNegative, out.binary('sub', constant(0, 32), width), width);
  const spaces = out.binary('sub', field, walkString(out, text, precision));
  const pad = (wanted: Operand): void => {
    const predicate = out.both(wanted, out.binary('slt', constant(0, 32), spaces));
    out.emit({
      kind: 'print',
      format: [{ letter: 'c', flags: '', width: '*' }],
      args: [spaces, constant(32, 8)],
      predicate,
    });
  };
  pad(out.not(padsAfter));
  walkString(out, text, precision, show);
  pad(padsAfter);
}

/** Gives the length. A negative `limit` is, unsigned, as good as none. */
function walkString(out: FlowBuilder, text: Operand, limit?: Operand, visit?: (character: Operand) => void): Operand {
  const [test, fetch, body, end] = ['test', 'fetch', 'body', 'end'].map((part) => ({ name: `string.${part}` }));
  const length = out.variable(32, 'string.length');
  out.assign(length, constant(0, 32));
  out.enter(test);
  if (limit) {
    out.branch([[out.binary('ult', length, limit), fetch]], end);
    out.enter(fetch);
  }
  const character = load(
    out,
    { kind: 'memory', base: displace(out, text, length, 1), offset: 0, unit: 1, volatile: false },
    1,
  );
  out.branch([[out.binary('ne', character, 0), body]], end);
  out.enter(body);
  visit?.(character);
  out.assign(length, out.binary('add', length, 1));
  out.jump(test);
  out.enter(end);
  return length;
}
