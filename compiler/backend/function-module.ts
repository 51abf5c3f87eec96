/** Prints the netlist of one function, part by part, as the data of templates/design/function.v.njk. */
import type { Module, Register, Strobe } from '../bind/netlist.js';
import type { FunctionLegend } from '../fsmd/legend.js';
import { groupBy, lookup } from '../support/collections.js';
import { type Batch, batchesOf } from './batches.js';
import { Controller, type StateBank } from './controller.js';
import { harmless, type Signal } from './expressions.js';
import type { FunctionLinks, Links } from './links.js';
import { printCells } from './logic.js';
import { Multiplexers } from './multiplexers.js';
import { Requests } from './requests.js';
import { type Assignment, Scope } from './scope.js';
import { type SimulationOnly, simulationOnlyOf } from './simulation-only.js';

export interface FunctionModule
  extends SimulationOnly, Pick<Scope, 'registers' | 'flags' | 'nets' | 'wires' | 'instances'> {
  readonly name: string;
  readonly source: string;
  readonly inputs: readonly Signal[];
  readonly outputs: readonly { readonly link: Signal; readonly expression: string }[];
  readonly banks: readonly StateBank[];
  readonly loads: readonly Load[];
  readonly loadBatches: readonly Batch<Load>[];
  readonly legend: Omit<FunctionLegend, 'instance'>;
}

/** The branches of one `if … else if`, which loads the registers that share those conditions. */
type Load = readonly { readonly condition: string; readonly assignments: readonly Assignment[] }[];

interface Parts {
  readonly scope: Scope;
  readonly controller: Controller;
  readonly multiplexers: Multiplexers;
}

const MOST_NAMES_LISTED = 3;

export function functionModuleOf(
  module: Module,
  name: string,
  links: Links,
  libraryModule: Scope['libraryModule'],
): FunctionModule {
  const own = lookup(links.functions, module.name);
  const scope = new Scope(links, libraryModule);
  const controller = new Controller(module, scope.listen(own.start), scope);
  const multiplexers = new Multiplexers(controller, scope);
  const parts = { scope, controller, multiplexers };

  module.parameters.forEach((parameter, position) => scope.name(parameter, scope.listen(own.parameters[position])));
  for (const register of module.registers)
    scope.registers.push({
      name: scope.name(register.output),
      width: register.output.width,
      comment: otherContents(register),
    });
  const requests = new Requests(module, scope, controller, multiplexers);
  printCells(module, scope, multiplexers);
  requests.drive();
  const loads = merged([...module.registers.map((register) => loadOf(register, parts)), ...finish(module, own, parts)]);
  const banks = controller.banks();
  const simulationOnly = simulationOnlyOf(module, scope, controller);

  const { registers, flags, nets, wires, instances } = scope;
  const [inputs, outputs] = [[...scope.inputs], [...scope.outputs].map(([link, expression]) => ({ link, expression }))];
  const source = harmless(module.name);
  const registerOf = (link: Signal | undefined): string | undefined => link && scope.outputs.get(link);
  const legend = {
    module: name,
    nets: scope.texts,
    states: new Map(module.states.slice(1).map(({ name: state }) => [state, controller.during({ state })])),
    variables: new Map([
      ...module.registers.map(({ output }) => [output.name, scope.text(output)] as const),
      ...requests.holders,
    ]),
    waiting: flags.find((flag) => flag.name === requests.waiting)?.name,
    returned: lookup(scope.outputs, own.done),
    trapped: registerOf(own.trap),
    result: registerOf(own.result),
  };
  return {
    name,
    source,
    inputs,
    outputs,
    banks,
    registers,
    flags,
    nets,
    wires,
    instances,
    loads,
    loadBatches: batchesOf(loads, (load) => load.map(({ condition }) => condition), scope.identifiers),
    legend,
    ...simulationOnly,
  };
}

function otherContents({ output, holds }: Register): string {
  const others = holds.filter((variable) => variable !== output.name).map(harmless);
  if (others.length === 0) return '';
  return `also ${others.slice(0, MOST_NAMES_LISTED).join(', ')}${others.length > MOST_NAMES_LISTED ? ', ...' : ''}`;
}

function loadOf({ output, preset, enable, input }: Register, { scope, controller, multiplexers }: Parts): Load {
  const name = scope.text(output);
  const branch = (wish: string, strobe: Strobe, value: string): Load => {
    if (strobe.length === 0) return [];
    return [
      {
        condition: scope.condition(`${name}_${wish}`, controller.strobe(strobe, 'ending')),
        assignments: [{ name, value }],
      },
    ];
  };
  return [
    ...(preset ? branch('preset', preset.when, scope.text(preset.value)) : []),
    ...branch('load', enable, multiplexers.output(`${name}_next`, input, output.width)),
  ];
}

/** Drives `done`, `trap` and the result, each from a register. */
function finish(
  module: Module,
  { done, trap, result }: FunctionLinks,
  { scope, controller, multiplexers }: Parts,
): Load[] {
  const ending = (kind: 'return' | 'trap'): string => controller.endingAny(controller.leaving(kind));
  const returning = scope.condition('returning', ending('return'));
  scope.drive(done, scope.flag(scope.identifiers.fresh('returned'), returning));
  if (trap) scope.drive(trap, scope.flag(scope.identifiers.fresh('trapped'), ending('trap')));
  if (!result) return [];
  const name = scope.identifiers.fresh('result');
  scope.registers.push({ name, width: result.width, comment: '' });
  scope.drive(result, name);
  const value = multiplexers.output('result_next', module.result, result.width);
  return [[{ condition: returning, assignments: [{ name, value }] }]];
}

/** One test for all the registers that share it is shorter to read, and faster to simulate. */
function merged(loads: readonly Load[]): Load[] {
  return [
    ...groupBy(
      loads.filter((load) => load.length > 0),
      (load) => load.map(({ condition }) => condition).join(),
    ).values(),
  ].map((group) =>
    group[0].map(({ condition }, branch) => ({
      condition,
      assignments: group.flatMap((load) => load[branch].assignments),
    })),
  );
}
