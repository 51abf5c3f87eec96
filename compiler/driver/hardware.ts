/** Schedules and binds each function. What is not proved is done again, without the pipeline at fault or in its plainest form. */
import { calleesFirst } from '../analysis/call-graph.js';
import { bindFunction } from '../bind/bind.js';
import { viewModule } from '../bind/view.js';
import type { Fsmd, System } from '../fsmd/fsmd.js';
import type { Hints } from '../fsmd/hints.js';
import { printSystem } from '../fsmd/text/printer.js';
import { viewProgram } from '../fsmd/view.js';
import type { Program } from '../ir/program.js';
import type { Effort } from '../schedule/block-plan.js';
import { scheduleFunction } from '../schedule/schedule.js';
import type { Claim } from '../support/directives.js';
import type { Failure } from '../validate/verdict.js';
import type { Context } from './context.js';

export interface Hardware {
  readonly schedules: readonly ReturnType<typeof scheduleFunction>['schedule'][];
  readonly modules: readonly ReturnType<typeof bindFunction>['module'][];
  /** What the modules do. */
  readonly bound: System;
}

/** Each costs another proof of the whole function. */
const MOST_PIPELINES_GIVEN_UP = 3;

type Named = { readonly name: string } | { readonly machine: Fsmd };

interface Attempt<Product> {
  readonly product: Product;
  readonly machine: Fsmd;
  readonly hints?: Hints;
  readonly claims?: readonly Claim[];
}

export async function buildHardware(program: Program, context: Context): Promise<Hardware> {
  const { goals } = context;
  const scheduled = await refine(
    'schedule',
    viewProgram(program),
    calleesFirst(program),
    context,
    (fn, effort, unproved) => {
      const { schedule, hints } = scheduleFunction(fn, program, goals, effort, unproved);
      return {
        product: schedule,
        machine: schedule.machine,
        hints,
        claims: schedule.loops.flatMap(({ claims = [] }) => claims),
      };
    },
  );
  const bound = await refine('bind', scheduled.system, scheduled.products, context, (schedule, effort) => {
    const { module, hints } = bindFunction(schedule, program, goals, effort);
    return { product: module, machine: viewModule(module), hints: { ...hints, renamesVariables: true } };
  });
  return { schedules: scheduled.products, modules: bound.products, bound: bound.system };
}

async function refine<Input extends Named, Product>(
  pass: string,
  start: System,
  inputs: readonly Input[],
  { ledger, history }: Context,
  attempt: (input: Input, effort: Effort, unprovedPipelines: readonly string[]) => Attempt<Product>,
): Promise<{ system: System; products: Product[] }> {
  const products: Product[] = [];
  let system = start;
  for (const input of inputs) {
    const efforts: Effort[] = ['best', 'plain'];
    const unproved: string[] = [];
    const onFailure = ({ pipeline }: Failure): void => {
      if (pipeline !== undefined && unproved.push(pipeline) <= MOST_PIPELINES_GIVEN_UP) efforts.unshift('best');
    };
    for (let effort = efforts.shift(); effort; effort = efforts.shift()) {
      const made =
        effort === 'best'
          ? ledger.unlessItCrashes(pass, nameOf(input), () => attempt(input, 'best', unproved))
          : attempt(input, effort, unproved);
      if (!made) continue;
      const { product, machine, hints, claims = [] } = made;
      const before = system;
      const after = { ...before, machines: before.machines.map((old) => (old.name === machine.name ? machine : old)) };
      const sides = (): string[] => [before, after].map(printSystem);
      const ifUnproved = effort === 'best' && claims.length === 0 ? 'retry' : 'keep';
      const step = { pass, function: machine.name, sides, claims, ifUnproved, onFailure } as const;
      if (!(await ledger.admitsChange(step, () => [before, after], hints))) continue;
      products.push(product);
      system = after;
      break;
    }
  }
  history.recordSystem(pass, system);
  return { system, products };
}

function nameOf(input: Named): string {
  return 'machine' in input ? input.machine.name : input.name;
}
