/**
 * Binding: from a schedule to a netlist. Variables that outlive their state get registers, the logic of all states
 * becomes cells, and whatever several states drive gets a multiplexer.
 */
import { type Action, type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import type { Hints, Invariant } from '../fsmd/hints.js';
import { mapOperands, resultOf } from '../ir/instruction.js';
import { type Operand, value, type Value } from '../ir/operand.js';
import type { Program } from '../ir/program.js';
import type { Effort } from '../schedule/block-plan.js';
import { DelayModel } from '../schedule/delays.js';
import { stagesOf } from '../schedule/devices.js';
import type { Schedule } from '../schedule/schedule.js';
import { byName, groupBy, lookup, obtain } from '../support/collections.js';
import type { Goals } from '../support/goals.js';
import { NameSupply } from '../support/names.js';
import { type Allocation, allocateRegisters, type RegisterClass, withJoined } from './allocate-registers.js';
import { Cells } from './cells.js';
import { type Dataflow, dataflowOf, passedAs, type StateFlow } from './dataflow.js';
import { MultiplexerBuilder } from './multiplexer-builder.js';
import type { ControlState, Module } from './netlist.js';
import { Ports } from './ports.js';
import { buildRegister, type Demand } from './registers.js';
import { registersToJoin, shareLogic } from './sharing/index.js';
import { withoutUnusedCells } from './used-cells.js';

export function bindFunction(
  schedule: Schedule,
  program: Program,
  goals: Goals,
  effort: Effort,
): { module: Module; hints: Hints } {
  const { machine, devices } = schedule;
  const stableParameters = machine.name === program.top;
  const wired = new Set(
    [...devices.flatMap(stagesOf), ...(stableParameters ? machine.parameters : [])].map(({ name }) => name),
  );
  const dataflow = dataflowOf(machine, wired, stableParameters ? [] : machine.parameters);
  const build = (allocation: Allocation): Binding => bindWith(allocation, { schedule, program, dataflow, wired });
  const allocation = allocateRegisters(dataflow, effort === 'best');
  const first = build(allocation);
  if (effort === 'plain') return { module: first.module, hints: first.hints };

  const delays = new DelayModel(goals);
  const occupied = new Map([...first.classes].map(([output, register]) => [output, register.occupied]));
  const groups = registersToJoin(first.module, occupied, delays).map((group) =>
    group.map(({ name }) => lookup(first.classes, name).variables[0]),
  );
  const { module, hints, nameFor } = groups.length > 0 ? build(withJoined(allocation, groups)) : first;
  return { module: shareLogic(module, nameFor, delays), hints };
}

interface Task {
  readonly schedule: Schedule;
  readonly program: Program;
  readonly dataflow: Dataflow;
  /** The variables that need no register. */
  readonly wired: ReadonlySet<string>;
}

interface Binding {
  readonly module: Module;
  readonly hints: Hints;
  /** By the name of the register's output. */
  readonly classes: ReadonlyMap<string, RegisterClass>;
  readonly nameFor: (wish: string) => string;
}

function bindWith(allocation: Allocation, { schedule: { machine, devices }, program, dataflow, wired }: Task): Binding {
  const { states: scheduled, ...heading } = machine;
  const nameFor = netNamer(machine, allocation);
  const parameters = byName(machine.parameters);
  const outputs = new Map<RegisterClass, Value>();
  for (const register of allocation.values()) {
    const [{ name, width }] = register.variables;
    obtain(outputs, register, () => value(parameters.has(name) ? nameFor(name) : name, width));
  }
  const registerOf = (name: string): Value => lookup(outputs, lookup(allocation, name));

  const cells = new Cells(nameFor);
  const ports = new Ports(devices, cells, program);
  const result = new MultiplexerBuilder();
  const demands = new Map<RegisterClass, Demand[]>();
  const positions = new Map(scheduled.map(({ name }, position) => [name, position]));
  const states = dataflow.states.map((flow): ControlState => {
    const { name: state } = flow.state;
    const nets = new Map<string, Operand>(machine.parameters.map((parameter) => [passedAs(parameter).name, parameter]));
    const netOf = (operand: Operand): Operand =>
      operand.kind !== 'value' || wired.has(operand.name)
        ? operand
        : (nets.get(operand.name) ?? registerOf(operand.name));
    for (const action of flow.actions) {
      const net = ports.connect(mapOperands(action, netOf) as Action, state);
      const own = resultOf(action);
      if (net && own) nets.set(own.name, net);
    }
    const targets = transitionsOf(flow.state).map(({ target }) => lookup(positions, target));
    const transfers = flow.transfers.flatMap((list, transition) =>
      list.map((transfer) => ({ ...transfer, transition })),
    );
    for (const [register, own] of groupBy(transfers, ({ variable }) => lookup(allocation, variable.name))) {
      const wanted = targets.map((target): Operand | undefined =>
        register.occupied.has(target) ? outputs.get(register) : undefined,
      );
      for (const { transition, source } of own) wanted[transition] = netOf(source);
      obtain(demands, register, () => []).push({ state, nets: wanted });
    }
    return controlStateOf(flow, (operand) => netOf(flow.finalValue(operand)), result);
  });

  const choices = new Map(
    cells.all.flatMap((cell) =>
      cell.kind === 'compute' && cell.operator === 'select' ? [[cell.result.name, cell.args]] : [],
    ),
  );
  const selects = (net: Operand): readonly Operand[] | undefined =>
    net.kind === 'value' ? choices.get(net.name) : undefined;
  const registers = [...outputs].map(([register, output]) =>
    buildRegister(
      output,
      register.variables.map(({ name }) => name),
      demands.get(register) ?? [],
      cells,
      selects,
    ),
  );
  const built = {
    ...heading,
    stableParameters: machine.name === program.top,
    states,
    cells: cells.all,
    registers,
    ...ports.build(),
    result: result.build(),
  };
  return {
    module: withoutUnusedCells(built),
    hints: { invariants: contentsAtJoins(dataflow, registerOf) },
    classes: new Map([...outputs].map(([register, { name }]) => [name, register])),
    nameFor,
  };
}

function controlStateOf(
  { state }: StateFlow,
  netOf: (operand: Operand) => Operand,
  result: MultiplexerBuilder,
): ControlState {
  const { name, actions, next } = state;
  const location = actions.find((action) => action.location)?.location ?? next.location;
  if (next.kind === 'trap') return { name, location, next: { ...next, code: netOf(next.code) } };
  if (next.kind === 'return') {
    if (next.value) result.add(netOf(next.value), { state: name });
    return { name, location, next: { kind: 'return' } };
  }
  const transitions = next.transitions.map(({ guard, target }) => ({ guard: netOf(guard), target }));
  return { name, location, next: { kind: 'choice', transitions } };
}

/** A net may have the name of its variable, unless a register or a parameter could. */
function netNamer(machine: Fsmd, allocation: Allocation): (wish: string) => string {
  const held = new Set([...allocation.keys(), ...machine.parameters.map(({ name }) => name)]);
  const names = new NameSupply(held);
  return (wish) => names.fresh(held.has(wish) ? `${wish}.new` : wish);
}

/** Says which variable each register holds, wherever paths meet: the loop headers are among those states. */
function contentsAtJoins(
  { states, lifetimes }: Dataflow,
  registerOf: (name: string) => Value,
): Map<string, Invariant[]> {
  const arrivals = groupBy(
    states.flatMap(({ state }) => transitionsOf(state)),
    ({ target }) => target,
  );
  const contents = new Map<string, Invariant[]>();
  for (const { variable, states: live } of lifetimes.values())
    for (const position of live) {
      const { name } = states[position].state;
      if ((arrivals.get(name)?.length ?? 0) > 1)
        obtain(contents, name, () => []).push({
          kind: 'definition',
          variable: registerOf(variable.name).name,
          formula: variable,
        });
    }
  return contents;
}
