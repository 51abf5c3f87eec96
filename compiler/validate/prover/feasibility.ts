/** Whether a condition can hold, as far as the bounds that its atoms put on one sum, or a chain of them, can tell. */
import { memoize } from '../../support/collections.js';
import type { Term } from '../terms/term.js';
import { contradict, type Literal } from './chains.js';

const MOST_STEPS = 1000;
const MOST_CHAINS = 8;

/** The sum is at least `least`, below `limit`, and none of `excluded`. */
interface Bounds {
  readonly least?: bigint;
  readonly limit?: bigint;
  readonly excluded: readonly bigint[];
}

const sumOf = memoize(({ args, numbers }: Term) => `${args.map(({ id }) => id).join()}*${numbers.join()}`);

/** False only where the condition never holds. */
export const mayHold = memoize((condition: Term): boolean => {
  const known = new Map<string, Bounds>();
  const path: Literal[] = [];
  let [steps, chains] = [0, 0];
  const pathMayHold = (): boolean => ++chains > MOST_CHAINS || !contradict(path);

  const holdsFrom = (node: Term): boolean => {
    if (node.kind === 'constant') return node.constant === 1n && pathMayHold();
    if (++steps > MOST_STEPS) return true;
    if (node.kind !== 'decision') return given(node, true, pathMayHold);
    const [atom, ifSet, ifClear] = node.args;
    return given(atom, true, () => holdsFrom(ifSet)) || given(atom, false, () => holdsFrom(ifClear));
  };
  const given = (atom: Term, truth: boolean, rest: () => boolean): boolean => {
    if (atom.kind !== 'less' && atom.kind !== 'equal') return rest();
    const before = known.get(sumOf(atom)) ?? { excluded: [] };
    const after = narrowed(before, atom, truth);
    if (isEmpty(after)) return false;
    known.set(sumOf(atom), after);
    path.push([atom, truth]);
    const holds = rest();
    path.pop();
    known.set(sumOf(atom), before);
    return holds;
  };
  return holdsFrom(condition);
});

function narrowed({ least, limit, excluded }: Bounds, { kind, constant }: Term, truth: boolean): Bounds {
  const atLeast = (bound: bigint): bigint => (least !== undefined && least > bound ? least : bound);
  const below = (bound: bigint): bigint => (limit !== undefined && limit < bound ? limit : bound);
  if (kind === 'less')
    return truth ? { least, limit: below(constant), excluded } : { least: atLeast(constant), limit, excluded };
  if (truth) return { least: atLeast(constant), limit: below(constant + 1n), excluded };
  return { least, limit, excluded: [...excluded, constant] };
}

function isEmpty({ least, limit, excluded }: Bounds): boolean {
  if (least === undefined || limit === undefined) return false;
  return limit <= least || (limit === least + 1n && excluded.includes(least));
}
