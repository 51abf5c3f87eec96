/** Decides what is compared with what: first as the mapping says, and then all else by name. */
import { groupBy } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import { answersTo, bareName, someOf } from '../variables.js';
import type { MappedPair } from './mapping.js';
import type { Side, Tap } from './side.js';

export interface Pair {
  readonly name: string;
  readonly taps: readonly Tap[];
  /** Only writes that change the value count. */
  readonly changes: boolean;
  /** The side, if any, whose first value may be that of a reset rather than of a write. */
  readonly startsEarly?: number;
}

export interface Pairing {
  readonly pairs: readonly Pair[];
  /** For each side that is a trace, its variables that are in no pair. */
  readonly unpaired: readonly (readonly string[])[];
}

export function pairUp(sides: readonly Side[], mapping: readonly MappedPair[], only?: readonly string[]): Pairing {
  const mapped = mapping.map((pair) => ({ ...pair, taps: pair.sides.map((selector, at) => sides[at].tap(selector)) }));
  const uses = sides.map((_, at) => groupBy(mapped, ({ taps }) => `${taps[at].source} ${taps[at].element}`));
  const free = sides.map((side, at) => {
    const taken = new Set(mapped.map(({ taps }) => taps[at].source));
    return side.kind === 'trace' ? side.names.filter((_, source) => !taken.has(source)) : side.names;
  });
  const isWanted = (names: readonly string[]): boolean =>
    only?.some((wish) => names.some((name) => answersTo(name, wish))) ?? true;
  // With a mapping, a signal that merely has a variable's name is not taken for it.
  const guesses = mapped.length > 0 && sides.some(({ kind }) => kind === 'waves') ? [] : namesakes(sides, free);

  const pairs = [
    ...mapped.map(({ taps, changes }) => {
      // A write to one field of a register writes the others again.
      const isField = taps.map(
        ({ source, element, low }, at) => low !== undefined && uses[at].get(`${source} ${element}`)?.length !== 1,
      );
      return pairOf(taps, isField, changes);
    }),
    ...guesses.filter(isWanted).map((names) => pairOf(names.map((name, at) => sides[at].tapNamed(name)))),
  ].filter(({ taps }) => isWanted(taps.map(({ variable }) => variable.name)));

  const unknown = only?.find(
    (wish) => !pairs.some(({ taps }) => taps.some(({ variable }) => answersTo(variable.name, wish))),
  );
  if (unknown !== undefined) throw new InputError(`the two files have no variable '${unknown}' in common`);
  if (pairs.length === 0) {
    const advice = `pair them in a file for --mapping; A has ${someOf(sides[0].names) || 'none'}, and B has ${someOf(sides[1].names) || 'none'}`;
    throw new InputError('the two files have no variable in common', undefined, advice);
  }
  const unpaired = sides.map((side, at) => {
    const paired = new Set(guesses.map((names) => names[at]));
    const isListed = side.kind === 'trace' || (sides[1 - at].kind === 'waves' && mapped.length === 0);
    return isListed ? free[at].filter((name) => !paired.has(name) && isWanted([name])) : [];
  });
  return { pairs, unpaired };
}

function pairOf(taps: readonly Tap[], isField: readonly boolean[] = [], changes?: boolean): Pair {
  const [a, b] = taps.map(({ variable }) => variable.name);
  const hasOnlyChanges = taps.map(({ shows }, at) => shows.includes('changes') || (isField[at] && changes !== false));
  return {
    name: a === b ? a : `${a} = ${b}`,
    taps,
    changes: changes === true || hasOnlyChanges.some(Boolean),
    startsEarly: hasOnlyChanges.filter(Boolean).length === 1 ? hasOnlyChanges.findIndex(Boolean) : undefined,
  };
}

/** Between a trace and waves, a scalar is paired with the outermost signal of its name. */
function namesakes(sides: readonly Side[], free: readonly (readonly string[])[]): string[][] {
  if (sides[0].kind === sides[1].kind) {
    const others = new Set(free[1]);
    return free[0].filter((name) => others.has(name)).map((name) => [name, name]);
  }
  const trace = sides.findIndex(({ kind }) => kind === 'trace');
  const signals = groupBy(free[1 - trace], bareName);
  return [...groupBy(free[trace], bareName)].flatMap(([bare, [name, ...rivals]]) => {
    const signal = signals.get(bare)?.sort((a, b) => a.split('.').length - b.split('.').length)[0];
    if (signal === undefined || rivals.length > 0 || sides[trace].tapNamed(name).variable.shape) return [];
    return [trace === 0 ? [name, signal] : [signal, name]];
  });
}
