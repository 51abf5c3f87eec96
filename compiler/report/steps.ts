/** Each step with its verdict and its change to the IR. The page compares the two texts when it is asked to. */
import type { Change } from '../driver/ledger.js';
import type { Program, SsaFunction } from '../ir/program.js';
import { printFunction } from '../ir/text/printer.js';
import { printType } from '../ir/text/types.js';
import { memoize, obtain } from '../support/collections.js';
import type { Runs, Step } from './data.js';
import type { Places } from './places.js';

export async function stepsOf(
  changes: readonly Change[],
  places: Places,
): Promise<{ steps: Step[]; irLines: string[] }> {
  const lines = new LineTable();
  const runsOf = memoize((fn: SsaFunction) => lines.runsOf(printFunction(fn)));
  // Of the objects only a line each is shown, for a table may have 50,000 elements.
  const partsOnlyIn = (own: Program, other: Program): Runs => {
    const [objects, functions] = [new Set(other.objects), new Set(other.functions)];
    const declarations = own.objects
      .filter((object) => !objects.has(object))
      .map(({ name, type }) => `object @${name}: ${printType(type)}\n`);
    return [
      ...lines.runsOf(declarations.join('')),
      ...own.functions.filter((fn) => !functions.has(fn)).flatMap(runsOf),
    ];
  };
  const steps: Step[] = [];
  for (const { record, programs, refuted } of changes) {
    steps.push({
      ...record,
      change: programs && [partsOnlyIn(programs[0], programs[1]), partsOnlyIn(programs[1], programs[0])],
      counterexample: refuted && (await (await import('./counterexample.js')).counterexampleOf(refuted, places)),
    });
  }
  return { steps, irLines: [...lines.numbers.keys()] };
}

/** A pass leaves most lines as they were, so a text is mostly long runs of lines that are known already. */
class LineTable {
  readonly numbers = new Map<string, number>();

  runsOf(text: string): number[] {
    const runs: number[] = [];
    let expected = -1;
    for (const line of text.split('\n').slice(0, -1)) {
      const number = obtain(this.numbers, line, () => this.numbers.size);
      if (number === expected) runs[runs.length - 1]++;
      else runs.push(number, 1);
      expected = number + 1;
    }
    return runs;
  }
}
