/**
 * Loop fusion and interchange. The validator compares one region a step, from a block that both sides have; so a
 * first pass chooses the change and puts an empty block before its loops, and the next one makes it.
 */
import { profitOf } from '../../analysis/forecast.js';
import type { Setting } from '../../analysis/timing.js';
import type { FunctionPass } from '../pass.js';
import { type Plan, plansFor } from './plans.js';
import { changeAfter } from './trial.js';

/** Of the design's cycles. A smaller gain is within the error of the forecast, and not worth the time of its proof. */
const LEAST_PROFIT = 0.03;

/** The passes of one round, which makes one change at most. `following` are those that will run after all rounds. */
export function loopReordering(following: readonly FunctionPass[]): FunctionPass[] {
  /** No round tries what an earlier one turned down, or had rolled back. */
  const tried = new Set<string>();
  let chosen: Plan | undefined;

  const choose = (setting: Setting): Plan | undefined => {
    const isWorth = (name: string, cyclesSaved: number): boolean => {
      const key = `${setting.fn.name} ${name}`;
      if (tried.has(key)) return false;
      tried.add(key);
      return profitOf(setting, { cyclesSaved, areaAdded: 0 }) >= LEAST_PROFIT;
    };
    for (const plan of plansFor(setting, isWorth)) {
      const change = changeAfter(following, { ...setting, fn: plan.isolated }, plan.reordered, plan.region);
      if (profitOf(setting, change) >= LEAST_PROFIT) return plan;
    }
    return undefined;
  };
  const isolate: FunctionPass = {
    scope: 'function',
    name: 'isolate-loops',
    run(fn, program, goals) {
      chosen = choose({ fn, program, goals });
      return { fn: chosen?.isolated ?? fn };
    },
  };
  const reorder = (name: Plan['pass']): FunctionPass => ({
    scope: 'function',
    name,
    run: (fn) =>
      chosen?.pass === name && chosen.isolated === fn
        ? { fn: chosen.reordered, hints: { reordered: chosen.region } }
        : { fn },
  });
  return [isolate, reorder('interchange-loops'), reorder('fuse-loops')];
}
