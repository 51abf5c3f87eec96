/** Actions as JavaScript statements. */
import type { Call, Compute, Load, Print, Probe, Store, Write } from '../../ir/instruction.js';
import { OUTSIDE, wordCount, wordWidth } from '../../ir/memory-object.js';
import { isConstant, type Operand } from '../../ir/operand.js';
import { OPERATORS } from '../../ir/operators.js';
import { formatPrint } from '../../ir/printf.js';
import { ones } from '../../support/bits.js';
import { range } from '../../support/collections.js';
import type { Action, State } from '../fsmd.js';
import type { Access } from './environment.js';
import { asBigInt, asUnsigned, expression, fromBigInt, isWide, literal, type Code } from './expressions.js';
import type { ProbeSite } from './inspector.js';
import type { Segment } from './layout.js';
import type { Scope } from './scope.js';
import { wordsOf, type Storage } from './storage.js';

/** For each byte mask, the bits that it selects. */
const WIDE_LANES = range(256).map((mask) =>
  range(8).reduce((bits, lane) => (mask & (1 << lane) ? bits | (0xffn << BigInt(8 * lane)) : bits), 0n),
);
const NARROW_LANES = Int32Array.from(WIDE_LANES.slice(0, 16), Number);

export function translateActions({ state, start, actions }: Segment, scope: Scope): string {
  return actions
    .map((action, position) => translate(action, scope, () => isNextAccessVolatile(state, start + position)))
    .join('\n');
}

/** The access that a probe marks may lie in the next segment. */
function isNextAccessVolatile({ actions }: State, from: number): boolean {
  for (let position = from; position < actions.length; position++) {
    const action = actions[position];
    if ('volatile' in action) return action.volatile;
  }
  return false;
}

function translate(action: Action, scope: Scope, marksVolatile: () => boolean): string {
  switch (action.kind) {
    case 'compute':
      return scope.assign(action.result, compute(action, scope));
    case 'read': {
      const { word, index } = locate(action.object, action.index, scope);
      return (
        scope.guard(action.predicate, observe(action, index, word, scope)) + scope.assign(action.result, word.text)
      );
    }
    case 'write':
      return scope.guard(action.predicate, write(action, scope));
    case 'load':
      return load(action, scope);
    case 'store':
      return action.targets.length > 0 ? scope.guard(action.predicate, store(action, scope)) : '';
    case 'call':
      return call(action, scope);
    case 'print':
      return scope.guard(action.predicate, print(action, scope));
    case 'probe':
      return scope.guard(action.predicate, probe(action, action.targets.includes(OUTSIDE) && marksVolatile(), scope));
    case 'unset':
      return scope.guard(action.predicate, `${scope.bind(scope.runtime.inspector)}.readUnset(${scope.bind(action)});`);
  }
}

function compute({ operator, args, result }: Compute, scope: Scope): string {
  const codes = args.map((arg) => scope.code(arg));
  const fast = expression(operator, codes, result.width);
  if (fast !== undefined) return fast;
  const widths = scope.bind(args.map(({ width }) => width));
  const evaluate = scope.bind(OPERATORS[operator].evaluate);
  return fromBigInt(`${evaluate}([${codes.map(asBigInt).join()}],${widths},${result.width})`, result.width);
}

function locate(name: string, operand: Operand, scope: Scope): { word: Code; index: string } {
  const { object, words } = scope.runtime.storage(name);
  const index = wordCount(object) === 1 ? '0' : scope.text(operand);
  return { word: { text: `${scope.bind(words)}[${index}]`, width: wordWidth(object) }, index };
}

function observe(action: Access, place: string, bits: Code, scope: Scope): string {
  const { access } = scope.runtime.observer;
  if (!access) return '';
  const mask = action.kind === 'write' ? `,${scope.text(action.mask)}` : '';
  return `${scope.bind(access)}(${scope.bind(scope.machine)},${scope.bind(action)},${place},${asBigInt(bits)}${mask});`;
}

function write(action: Write, scope: Scope): string {
  const { word, index } = locate(action.object, action.index, scope);
  let value = scope.text(action.value);
  if (!isConstant(action.mask, ones(action.mask.width))) {
    const lanes = `${scope.bind(isWide(word.width) ? WIDE_LANES : NARROW_LANES)}[${scope.text(action.mask)}]`;
    value = `${word.text}^((${word.text}^${value})&${lanes})`;
  }
  return `${word.text}=${value};${observe(action, index, word, scope)}`;
}

function load(action: Load, scope: Scope): string {
  const { result, volatile } = action;
  const zero = literal(0n, result.width);
  if (action.targets.length === 0) return scope.assign(result, zero);
  const address = asUnsigned(scope.code(action.address));
  const part = (at: string, size: number): string =>
    `${scope.bind(scope.runtime.outside)}.load(${at},${size},${volatile})`;
  const bits = isWide(result.width)
    ? `BigInt(${part(address, 4)})|BigInt(${part(`${address}+4>>>0`, 4)})<<32n`
    : `${part(address, result.width / 8)}|0`;
  const access = `loaded=${bits};${observe(action, address, { text: 'loaded', width: result.width }, scope)}`;
  return `{let loaded=${zero};${scope.guard(action.predicate, access)}${scope.assign(result, 'loaded')}}`;
}

function store(action: Store, scope: Scope): string {
  const address = asUnsigned(scope.code(action.address));
  const value = scope.code(action.value);
  const part = (at: string, size: number, bits: string): string =>
    `${scope.bind(scope.runtime.outside)}.store(${at},${size},${bits},${action.volatile});`;
  const parts = isWide(value.width)
    ? part(address, 4, `Number(${value.text}&0xffffffffn)`) + part(`${address}+4>>>0`, 4, `Number(${value.text}>>32n)`)
    : part(address, value.width / 8, asUnsigned(value));
  return parts + observe(action, address, value, scope);
}

function call(action: Call, scope: Scope): string {
  const text = `${scope.bind(scope.runtime.callee(action))}.run(${action.args.map((arg) => scope.text(arg)).join()})`;
  return action.result ? scope.assign(action.result, text) : `${text};`;
}

function print({ format, args }: Print, scope: Scope): string {
  const widths = args.map(({ width }) => width);
  const emit = (values: readonly bigint[]): void => scope.runtime.print(formatPrint(format, values, widths));
  return `${scope.bind(emit)}([${args.map((arg) => asBigInt(scope.code(arg))).join()}]);`;
}

/** More targets than this are left to the inspector, to keep the code short. */
const MOST_INLINE_TARGETS = 4;

function probe(action: Probe, volatile: boolean, scope: Scope): string {
  const { runtime } = scope;
  const storages = action.targets.filter((target) => target !== OUTSIDE).map(runtime.storage);
  const address = scope.text(action.address);
  const clearances = storages
    .filter(({ object }) => object.size >= action.size && !(action.writes && object.readOnly))
    .slice(0, MOST_INLINE_TARGETS)
    .map((storage) => clearance(storage, address, action.size, scope));
  const site: ProbeSite = { probe: action, storages, volatile };
  const inspection = `${scope.bind(runtime.inspector)}.inspect(${scope.bind(site)},${address}>>>0);`;
  if (clearances.length === 0) return inspection;
  return `if(${address}&${action.size - 1}||!(${clearances.join('||')}))${inspection}`;
}

/** A condition under which an aligned access is in bounds and touches only bytes that are alive and written. */
function clearance({ object, shadow }: Storage, address: string, size: number, scope: Scope): string {
  const offset = `(${address}-(${object.address | 0})>>>0)`;
  const inBounds = `${offset}<=${object.size - size}`;
  if (!shadow) return inBounds;
  return `${inBounds}&&!${scope.bind(wordsOf(shadow, size))}[${offset}>>>${Math.log2(size)}]`;
}
