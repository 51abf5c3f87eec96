/** One line for each step, with its runs on all functions summed up. */
import type { StepRecord } from '../driver/report.js';
import { groupBy } from '../support/collections.js';
import { paint } from './terminal.js';

export function describeSteps(records: readonly StepRecord[]): string[] {
  const steps = [...groupBy(records, ({ pass }) => pass)];
  const width = steps.reduce((widest, [pass]) => Math.max(widest, pass.length), 0);
  return steps.map(([pass, runs]) => `  ${pass.padEnd(width)}  ${describeRuns(runs)}`);
}

function describeRuns(runs: readonly StepRecord[]): string {
  const outcomes = groupBy(runs, outcomeOf);
  return [...outcomes]
    .map(([outcome, group]) => {
      const [{ verdict, applied }] = group;
      const colour = verdict === 'proved' ? 'green' : verdict === 'refuted' || applied ? 'red' : 'yellow';
      const times = runs.length > 1 ? ` ×${group.length}` : '';
      const functions = verdict === 'proved' ? '' : ` (${[...new Set(group.map((run) => run.function))].join(', ')})`;
      return paint(colour, outcome, process.stderr) + times + functions;
    })
    .join(', ');
}

function outcomeOf({ verdict, applied, optional }: StepRecord): string {
  if (verdict === 'proved') return 'proved';
  const finding = verdict === 'refuted' ? 'REFUTED' : 'not proved';
  return `${finding} and ${applied ? 'KEPT' : optional ? 'rolled back' : 'redone plainly'}`;
}
