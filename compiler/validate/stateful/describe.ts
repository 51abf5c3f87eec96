/** A hypothesis in the programs' own names. */
import { signed } from '../../support/bits.js';
import type { Term } from '../terms/term.js';
import type { Mode } from './hypothesis.js';

const MOST_MODES_SHOWN = 16;

export function describeHypothesis(modes: readonly Mode[]): string[] {
  const equations = (pairs: ReadonlyMap<Term, Term>): string[] =>
    [...pairs].map(([register, value]) => `${register.name} = ${spell(value)}`);
  const lines = modes
    .slice(0, MOST_MODES_SHOWN)
    .flatMap(({ controls, definitions, facts }) => [
      `between calls${controls.size > 0 ? `, where ${equations(controls).join(' and ')}` : ''}`,
      ...[...equations(definitions), ...facts.map(spell)].map((line) => `  ${line}`),
    ]);
  return modes.length > MOST_MODES_SHOWN ? [...lines, `and ${modes.length - MOST_MODES_SHOWN} more modes`] : lines;
}

function spell(term: Term): string {
  const { kind, args, numbers, constant, bits } = term;
  const number = (value: bigint): bigint => (kind === 'wrap' ? signed(value, bits) : value);
  const sum = (...last: bigint[]): string =>
    [
      ...args.map((arg, position) => `${number(numbers[position])}·${spell(arg)}`.replace(/^(-?)1·/, '$1')),
      ...last.filter(Boolean).map(number),
    ]
      .join(' + ')
      .replaceAll('+ -', '- ');
  if (kind === 'symbol') return term.name;
  if (kind === 'constant') return String(constant);
  if (kind === 'sum') return `(${sum(constant)})`;
  if (kind === 'wrap') return `(${sum(constant)}) mod 2^${bits}`;
  if (kind === 'less' || kind === 'equal') return `${sum()} ${kind === 'less' ? '<' : '='} ${constant}`;
  return `${kind}(${[...args.map(spell), ...(bits ? [bits] : [])].join(', ')})`;
}
