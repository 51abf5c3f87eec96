/**
 * The induction over cycles. At any time at most one function works; those that have called it, directly or not, wait
 * in a state that calls, and all others are idle. Each cycle that can follow from there is proved to do what the
 * working function's state does, and to end in such a situation again.
 */
import type { State } from '../../fsmd/fsmd.js';
import { groupBy, lookup } from '../../support/collections.js';
import { demand } from '../execution/variables.js';
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import { Unproved } from '../unproved.js';
import { Cycle, type Settings } from './cycle.js';
import type { Controller, Design } from './design.js';
import { hostStrobes } from './host.js';
import { type Expectation, Obligations } from './obligations.js';
import type { Register } from './parts.js';
import { type RemoteCall, type Request, Step, type Wait } from './step.js';
import { recognise } from './yosys.js';

export function idleCycle({ circuit, flags, units, ports }: Design): Cycle {
  const dones = [...units, ...ports.waitCalls.values()].map(({ done }) => done);
  const clear = [...flags.keys(), ...dones, ...hostStrobes(ports), ports.reset, ports.start];
  return new Cycle(
    circuit,
    clear.map((node) => [node, circuit.terms.table.zero]),
  );
}

export class StateProver {
  private readonly one: Term;
  private readonly callers: Settings;
  /** The function is idle, and any of those that may lead to it wait. */
  private readonly context: Cycle;

  constructor(
    private readonly design: Design,
    private readonly prover: Prover,
    private readonly idle: Cycle,
    private readonly controller: Controller,
  ) {
    this.one = design.circuit.terms.table.one;
    this.callers = this.waitingCallers();
    this.context = idle.with(this.callers);
  }

  /** The entry of a function that is called is proved with each call. */
  proveStates(): void {
    const { design, controller, one } = this;
    const [entry, ...states] = controller.machine.states;
    new Obligations(design, this.prover, this.context, 'while its callers wait').prove({ flags: this.callers });
    if (controller.machine.name === design.system.top) {
      this.prove([[design.ports.start, one]], `in state '${entry.name}'`, { step: this.stepOf(entry) });
      this.prove([[controller.returned, one]], 'after the return', { ending: 'return' });
    }
    if (controller.trapped) {
      const flags = [...design.flags.keys()].map((flag) => [flag, design.circuit.terms.table.zero] as const);
      this.prove([[controller.trapped, one]], 'after a trap', { flags, ending: 'trap' });
    }
    for (const state of states) this.proveState(this.stepOf(state), lookup(controller.states, state.name));
  }

  /** Each state that calls toward this function is active or not at will, which covers every stack of calls. */
  private waitingCallers(): Settings {
    const { callers, circuit } = this.design;
    const toward = new Set([this.controller]);
    const sites = [];
    for (const { machine } of toward)
      for (const site of callers.get(machine.name) ?? []) {
        demand(site.caller !== this.controller, `'${site.caller.machine.name}' is recursive`);
        toward.add(site.caller);
        sites.push(site);
      }
    return [...groupBy(sites, ({ caller }) => caller)].flatMap(([caller, own]): Settings => {
      const active = own.map(({ state }) => {
        const flag = caller.states.get(state);
        demand(flag !== undefined, 'the entry waits');
        return [flag, circuit.arbitrary(1)] as const;
      });
      const { logic, table } = circuit.terms;
      return [...active, [waitingOf(caller), active.reduceRight((any, [, bit]) => logic.or(bit, any), table.zero)]];
    });
  }

  private stepOf(state: State): Step {
    return new Step(this.design, this.idle, this.controller, state);
  }

  private prove(settings: Settings, when: string, expectation: Expectation): Obligations {
    const obligations = new Obligations(this.design, this.prover, this.context.with(settings), when);
    obligations.prove(expectation);
    return obligations;
  }

  private proveState(step: Step, flag: Register): void {
    const { wait } = step;
    const active: Settings = [[flag, this.one]];
    const state = `state '${step.state.name}'`;
    if (!wait) return void this.prove(active, `in ${state}`, { step });
    if (wait.kind === 'call') return this.proveCall(step, wait, active, state);
    if (wait.kind === 'remote-call') return this.proveRemoteCall(step, wait, active, state);
    if (wait.kind === 'unit') return this.proveUnit(step, wait, active, state);
    return this.proveRequest(step, wait, active, state);
  }

  /** The first cycle is the callee's entry. Those up to the last are the callee's other states, with this one waiting. */
  private proveCall(step: Step, { callee, args }: Wait & { kind: 'call' }, active: Settings, state: string): void {
    const waiting: Settings = [...active, [waitingOf(this.controller), this.one]];
    const entry = new Step(this.design, this.idle, callee, callee.machine.states[0], args);
    this.prove(active, `as ${state} enters '${callee.machine.name}'`, { step: entry, flags: waiting });
    this.prove([...waiting, [callee.returned, this.one]], `as the call returns to ${state}`, { step });
  }

  private proveRemoteCall(step: Step, { callee, args }: RemoteCall, active: Settings, state: string): void {
    const waiting: Settings = [...active, [waitingOf(this.controller), this.one]];
    const cycles = [
      this.prove(active, `as ${state} begins`, { flags: waiting, starts: callee }),
      this.prove(waiting, `while ${state} is stalled`, { flags: waiting }),
      this.prove([...waiting, [callee.done, this.one]], `as ${state} ends`, { step }),
    ];
    for (const cycle of cycles)
      callee.parameters.forEach((bits, at) => cycle.carries(bits, args[at], `argument ${at + 1}`));
  }

  private proveUnit(step: Step, wait: Wait & { kind: 'unit' }, active: Settings, state: string): void {
    const { design, one } = this;
    const first = this.context.with(active);
    const unit = design.units.find(({ start }) => first.read(start) === one);
    const code = unit?.block.resultWidth === wait.width ? unit.block.operators.indexOf(wait.operator) : -1;
    if (!unit || code < 0) throw new Unproved(`no unit is started for the ${wait.operator} of ${state}`);

    const waiting: Settings = [...active, [waitingOf(this.controller), one]];
    const start = new Obligations(design, this.prover, first, `as ${state} begins`);
    start.prove({ flags: waiting, starts: unit });
    start.carries(unit.operation, design.circuit.terms.table.constant(BigInt(code)), `'${unit.name}.operation'`);
    unit.operands.forEach((bits, at) => start.carries(bits, wait.args[at], `'${unit.name}.${'ab'[at]}'`));
    this.prove(waiting, `while ${state} is stalled`, { flags: waiting });
    this.prove([...waiting, [unit.done, one], [unit.result, wait.result]], `as ${state} ends`, { step });
  }

  /** Without an answer the state stalls if it asks, and ends if it does not. */
  private proveRequest(step: Step, request: Request, active: Settings, state: string): void {
    const { design, prover } = this;
    const { logic, table } = design.circuit.terms;
    const { outside } = design.ports;
    recognise(outside !== undefined, 'no ports for outside memory');
    this.prove([...active, [outside.ready, table.one]], `as ${state} ends`, { step, request });
    const unanswered = this.context.with([...active, [outside.ready, table.zero]]);
    const { predicate } = request;
    new Obligations(design, prover, unanswered, `while ${state} is stalled`, predicate).prove({
      flags: active,
      request,
    });
    new Obligations(design, prover, unanswered, `in ${state}`, logic.not(predicate)).prove({ step, request });
  }
}

function waitingOf({ waiting, machine }: Controller): Register {
  recognise(waiting !== undefined, `no flip-flop with which '${machine.name}' waits`);
  return waiting;
}
