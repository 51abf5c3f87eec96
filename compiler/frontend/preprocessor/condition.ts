/** Evaluates the expression of `#if` by precedence climbing, in 64 bits, signed or unsigned as C's conversions say. */
import { signed, unsigned } from '../../support/bits.js';
import { InputError } from '../../support/diagnostics.js';
import { readCharacter, readInteger } from '../literal-text.js';
import { Expander, type MacroTable } from './expander.js';
import { readHeaderName, type HeaderName } from './includes.js';
import type { Lexeme } from './lexer.js';
import { checkLimit } from './limits.js';
import { toToken } from './output.js';
import { FEATURE_TESTS } from './predefined.js';

type HasHeader = (header: HeaderName, next: boolean) => boolean;

/** Every integer has 64 bits here, whatever its suffix. */
interface Integer {
  readonly value: bigint;
  readonly isUnsigned: boolean;
}

const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((operators, level) =>
    operators.split(' ').map((operator) => [operator, level] as const),
  ),
);

const COMPARISONS: Readonly<Partial<Record<string, (a: bigint, b: bigint) => boolean>>> = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '&&': (a, b) => a !== 0n && b !== 0n,
  '||': (a, b) => a !== 0n || b !== 0n,
};

const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint>> = {
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

export function holds(directive: Lexeme, tokens: readonly Lexeme[], macros: MacroTable, hasHeader: HasHeader): boolean {
  return new Condition(Expander.over(macros, tokens), tokens.at(-1) ?? directive, macros, hasHeader).evaluate();
}

function integer(value: bigint, isUnsigned: boolean): Integer {
  return { value: isUnsigned ? unsigned(value, 64) : signed(value, 64), isUnsigned };
}

function truth(value: boolean): Integer {
  return { value: value ? 1n : 0n, isUnsigned: false };
}

function integerValue({ text, location }: Lexeme): Integer {
  const written = readInteger(text, location);
  if (!written) throw new InputError(`#if computes with integers, and '${text}' is not one`, location);
  return { value: written.value, isUnsigned: written.isUnsigned || written.value >> 63n !== 0n };
}

function characterValue(token: Lexeme): Integer {
  const { text, location } = toToken(token);
  const bits = readCharacter(text, location);
  const isUnsigned = /^u/i.test(text);
  return { value: BigInt(isUnsigned ? bits : bits | 0), isUnsigned };
}

/** `live` is false in an operand that `&&`, `||` or `?:` passes over, where division by zero is no error. */
function apply({ text, location }: Lexeme, left: Integer, right: Integer, live: boolean): Integer {
  if (text === ',') return right;
  if (text === '<<' || text === '>>') {
    const count = text === '<<' ? right.value : -right.value;
    return integer(left.value << (count > 64n ? 64n : count < -64n ? -64n : count), left.isUnsigned);
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  const [a, b] = [left, right].map(({ value }) => integer(value, isUnsigned).value);
  if (b === 0n && (text === '/' || text === '%')) {
    if (live) throw new InputError('division by zero in a condition', location);
    return integer(a, isUnsigned);
  }
  const compare = COMPARISONS[text];
  return compare ? truth(compare(a, b)) : integer(ARITHMETIC[text](a, b), isUnsigned);
}

class Condition {
  private token: Lexeme | undefined;
  private depth = 0;

  constructor(
    private readonly input: Expander,
    private readonly last: Lexeme,
    private readonly macros: MacroTable,
    private readonly hasHeader: HasHeader,
  ) {
    this.token = input.next();
  }

  evaluate(): boolean {
    const { value } = this.expression(0, true);
    if (this.token) this.fail('an operator', this.token);
    return value !== 0n;
  }

  private expression(lowest: number, live: boolean): Integer {
    checkLimit('conditionDepth', ++this.depth, (this.token ?? this.last).location);
    let left = this.operand(live);
    for (let operator = this.token; operator; operator = this.token) {
      const level = PRECEDENCE.get(operator.text) ?? -1;
      if (level < lowest) break;
      this.token = this.input.next();
      const isTrue = left.value !== 0n;
      if (operator.text === '?') {
        const first = this.expression(0, live && isTrue);
        this.expect(':');
        const second = this.expression(level, live && !isTrue);
        left = integer((isTrue ? first : second).value, first.isUnsigned || second.isUnsigned);
      } else {
        const isSettled = operator.text === (isTrue ? '||' : '&&');
        left = apply(operator, left, this.expression(level + 1, live && !isSettled), live);
      }
    }
    this.depth--;
    return left;
  }

  private operand(live: boolean): Integer {
    const token = this.token ?? this.fail('a value', undefined);
    const result = this.primary(token);
    this.token = this.input.next();
    if (result) return result;
    if (token.text === '(') {
      const inner = this.expression(0, live);
      this.expect(')');
      return inner;
    }
    if (!['+', '-', '~', '!'].includes(token.text)) this.fail('a value', token);
    const { value, isUnsigned } = this.expression(Infinity, live);
    if (token.text === '!') return truth(value === 0n);
    return integer(token.text === '-' ? -value : token.text === '~' ? ~value : value, isUnsigned);
  }

  private primary(token: Lexeme): Integer | undefined {
    if (token.kind === 'number') return integerValue(token);
    if (token.kind === 'character') return characterValue(token);
    if (token.kind !== 'identifier') return undefined;
    if (token.text === 'defined') return truth(this.macros.definitions.has(this.nameOperand()));
    if (token.text === '__has_include' || token.text === '__has_include_next') {
      this.expectUnexpanded('(');
      const header = readHeaderName(this.input, token);
      this.expectUnexpanded(')');
      return truth(this.hasHeader(header, token.text === '__has_include_next'));
    }
    if (token.text === 'sizeof') {
      throw new InputError(
        '#if cannot use sizeof',
        token.location,
        'use __SIZEOF_INT__ and its like, or _Static_assert',
      );
    }
    return truth(FEATURE_TESTS.get(token.text)?.test(this.nameOperand()) ?? false);
  }

  private nameOperand(): string {
    const first = this.input.nextUnexpanded();
    const name = first?.text === '(' ? this.input.nextUnexpanded() : first;
    if (name?.kind !== 'identifier') this.fail('a name', name);
    if (name !== first) this.expectUnexpanded(')');
    return name.text;
  }

  private expect(text: string): void {
    if (this.token?.text !== text) this.fail(`'${text}'`, this.token);
    this.token = this.input.next();
  }

  private expectUnexpanded(text: string): void {
    const token = this.input.nextUnexpanded();
    if (token?.text !== text) this.fail(`'${text}'`, token);
  }

  private fail(wanted: string, found: Lexeme | undefined): never {
    const where = found ? `in this condition, not '${found.text}'` : 'at the end of this condition';
    throw new InputError(`expected ${wanted} ${where}`, (found ?? this.last).location);
  }
}
