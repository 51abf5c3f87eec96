/** The library's `sprintf` reads its format at run time, and traps on what it cannot do. A constant one is checked here. */
import { parseFormat } from '../../ir/printf.js';
import { InputError } from '../../support/diagnostics.js';
import { evaluateText } from '../typing/constants.js';
import type { Expression } from '../typing/tree.js';
import type { Lowerer } from './lowerer.js';

const FORMAT_POSITIONS = new Map(Object.entries({ sprintf: 1, vsprintf: 1, snprintf: 2, vsnprintf: 2 }));

/** For a call of the library's function `name`, whichever that is. */
export function checkStringFormat({ out }: Lowerer, name: string, args: readonly Expression[]): void {
  const plainName = name.replace(/^__builtin_/, '');
  const position = FORMAT_POSITIONS.get(plainName);
  if (position === undefined || position >= args.length) return;
  const given = plainName.startsWith('v') ? Infinity : args.length - position - 1;
  try {
    checkFormat(plainName, args[position], given);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    out.report(error);
  }
}

function checkFormat(name: string, format: Expression, given: number): void {
  const text = evaluateText(format);
  if (text === undefined) {
    if (format.kind === 'convert') checkFormat(name, format.operand, given);
    if (format.kind === 'conditional') for (const arm of [format.ifTrue, format.ifFalse]) checkFormat(name, arm, given);
    return;
  }
  const conversions = parseFormat(text, format.location).filter((piece) => typeof piece !== 'string');
  const float = conversions.find(({ letter }) => /[aefg]/i.test(letter));
  if (float)
    throw new InputError(
      `'${name}' does not support '%${float.letter}', nor any other floating-point conversion`,
      format.location,
      "scale the number to an integer, or use 'printf' to see it in simulation",
    );
  const stars = conversions.flatMap(({ width, precision }) => [width, precision]).filter((size) => size === '*');
  if (conversions.length + stars.length > given)
    throw new InputError('the format has more conversions than there are arguments', format.location);
}
