/**
 * Writes a modulo schedule out as kernel-only code: `interval` states, in which every stage works on its own iteration.
 *
 * There is no prologue. A bit for each stage says whether an iteration has reached it, and until one has, the stage
 * has no effect. There is no epilogue either: the loop is left when the last iteration ends, and the younger ones,
 * which have had no effect, are abandoned. A value that is used after the cycle that computes it travels down a chain
 * of variables, one for each trip.
 */
import { livenessOf } from '../analysis/liveness.js';
import { definitionsOf } from '../analysis/uses.js';
import type { Action, Update } from '../fsmd/fsmd.js';
import { Emitter } from '../ir/emitter.js';
import { mapOperands } from '../ir/instruction.js';
import { constant, FALSE, type Operand, operandKey, sameOperand, TRUE, type Value } from '../ir/operand.js';
import type { Block } from '../ir/program.js';
import { jump, successorsOf, terminatorOperands } from '../ir/traverse.js';
import { byName, range } from '../support/collections.js';
import { arrivalsIn, type BlockPlan, type Setting } from './block-plan.js';
import { stagesOf } from './devices.js';
import { hasEffect, type LoopBody } from './loop-body.js';
import type { Placement } from './placement.js';
import { Timetable } from './timetable.js';

export interface ModuloSchedule {
  readonly body: LoopBody;
  readonly interval: number;
  readonly placements: readonly Placement[];
  /** The cycles of one iteration. */
  readonly depth: number;
}

/** A value and its copies: `links[n]` holds it during the n-th trip after `cycle`. */
interface Chain {
  readonly cycle: number;
  readonly links: Value[];
  /** For a loop-carried variable: its value one trip before `cycle`, on the way into its register. */
  readonly incoming?: Value;
}

export function kernelOf(block: Block, schedule: ModuloSchedule, setting: Setting): BlockPlan {
  return new Kernel(schedule, setting).plan(block);
}

class Kernel {
  private readonly emitter: Emitter;
  private readonly timetable: Timetable;
  private readonly updates: Update[][];
  private readonly chains = new Map<string, Chain>();
  /** For each stage but the first, whether an iteration has reached it. */
  private readonly valid: readonly Value[];

  constructor(
    private readonly schedule: ModuloSchedule,
    private readonly setting: Setting,
  ) {
    const { body, interval, placements, depth } = schedule;
    this.emitter = new Emitter(setting.names);
    this.timetable = new Timetable(interval);
    this.updates = range(interval).map(() => []);
    this.valid = range(Math.ceil(depth / interval) - 1).map((stage) =>
      this.emitter.fresh(1, `stage${stage + 1}.valid`),
    );
    body.operations.forEach(({ result, latency }, position) => {
      if (result) this.chains.set(result.name, { cycle: placements[position].cycle + latency, links: [result] });
    });
    for (const { variable, moment } of body.carried)
      this.chains.set(variable.name, {
        cycle: placements[moment].cycle,
        links: [variable],
        incoming: this.emitter.fresh(variable.width, `${variable.name}.next`),
      });
  }

  plan(block: Block): BlockPlan {
    const { body, interval, placements, depth } = this.schedule;
    const last = depth - 1;
    this.issueOperations();
    // Leaving with the very value that a carried variable takes lets the two share a register and its logic.
    // A value that is carried itself is best left in the register that it has.
    const guarded = new Map<string, Operand>();
    const carried = new Set(body.carried.map(({ variable }) => operandKey(variable)));
    for (const { variable, next, moment } of body.carried) {
      const { cycle } = placements[moment];
      const value = this.at(variable, cycle - interval);
      const args = [this.validIn(cycle), this.at(next, cycle), variable];
      if (value.kind === 'value')
        this.timetable.issue(cycle, {
          kind: 'compute',
          result: value,
          ...(args[0] === TRUE ? { operator: 'copy', args: [args[1]] } : { operator: 'select', args }),
        });
      this.updates[cycle % interval].push({ variable, value });
      if (cycle === last && !carried.has(operandKey(next))) guarded.set(operandKey(next), value);
    }
    const filling = this.emitter.not(this.validIn(last));
    const stay = this.at(body.stay, last);
    const staying = stay === TRUE || filling.kind === 'constant' ? stay : this.emitter.binary('or', filling, stay);
    this.flush(last);
    const results = this.resultsOf(block).map((variable) => ({
      variable,
      value: guarded.get(operandKey(variable)) ?? this.at(variable, last),
    }));

    const setOnEntry = [...this.shiftChains(), ...this.valid.map((variable) => ({ variable, value: FALSE }))];
    if (body.alive) setOnEntry.push({ variable: body.alive, value: TRUE });
    this.valid.forEach((variable, stage) =>
      this.updates[interval - 1].push({ variable, value: this.valid[stage - 1] ?? TRUE }),
    );
    const inFlight = placements.flatMap(({ cycle, device }, position) =>
      device && body.operations[position].latency > 0
        ? stagesOf(device).filter((_, stage) => (cycle + stage + 1) % interval === 0)
        : [],
    );
    return {
      states: this.timetable.actions().map((actions, state) => ({ actions, updates: this.updates[state] })),
      devices: placements.flatMap(({ device }) => device ?? []),
      departure: {
        state: last % interval,
        stay: staying,
        terminator: body.exits ?? jump(block.name),
        updates: results.filter(({ variable, value }) => !sameOperand(variable, value)),
        arrivals: arrivalsIn(last, body.operations, placements),
      },
      setOnEntry,
      unknownOnEntry: inFlight,
    };
  }

  private issueOperations(): void {
    const { body, interval, placements } = this.schedule;
    const forwarded = new Set(
      body.dependences
        .filter(
          ({ from, to, distance, forwardable }) =>
            forwardable && placements[from].cycle === placements[to].cycle + distance * interval,
        )
        .map(({ to }) => to),
    );
    body.operations.forEach(({ action, result, latency }, position) => {
      if (!action) return;
      const { cycle, device } = placements[position];
      const isProduct = action.kind === 'compute' && action.operator === 'mul';
      let timed = mapOperands(action, (operand) =>
        isProduct ? this.factorAt(operand, cycle) : this.at(operand, cycle),
      ) as Action;
      if (hasEffect(timed)) timed = { ...timed, predicate: this.emitter.both(this.validIn(cycle), timed.predicate) };
      this.flush(cycle);
      this.timetable.issue(cycle, timed, device, forwarded.has(position));
      if (result && device) this.timetable.collect(cycle + latency, result, device, action.location);
    });
  }

  /** The values of the loop that its exits, or the code after them, use. */
  private resultsOf(block: Block): Value[] {
    const { exits } = this.schedule.body;
    if (!exits) return [];
    const liveness = livenessOf(this.setting.fn);
    const after = successorsOf(block).filter((name) => name !== block.name);
    const passed = byName(terminatorOperands(exits).filter((operand) => operand.kind === 'value'));
    const isNeeded = ({ name }: Value): boolean =>
      passed.has(name) || after.some((next) => liveness.liveIn(next).has(name));
    return [...this.chains.values()].map(({ links }) => links[0]).filter(isNeeded);
  }

  /** Moves every chain along. Returns the updates that clear the chains, so that nothing before the loop is live in it. */
  private shiftChains(): Update[] {
    return [...this.chains.values()].flatMap(({ cycle, links }) =>
      links.slice(1).map((variable, before) => {
        this.updates[cycle % this.schedule.interval].push({ variable, value: links[before] });
        return { variable, value: constant(0, variable.width) };
      }),
    );
  }

  /** Where an iteration finds an operand in its cycle `cycle`. */
  private at(operand: Operand, cycle: number): Operand {
    const chain = operand.kind === 'value' ? this.chains.get(operand.name) : undefined;
    if (!chain) return operand;
    const { links, incoming } = chain;
    if (incoming && cycle === chain.cycle - this.schedule.interval) return incoming;
    const trips = Math.max(0, Math.ceil((cycle - chain.cycle) / this.schedule.interval));
    while (links.length <= trips) links.push(this.emitter.fresh(operand.width, `${links[0].name}.d${links.length}`));
    return links[trips];
  }

  /** A factor waits in its narrow form. A register would hide the extension from synthesis, and the product would grow. */
  private factorAt(factor: Operand, cycle: number): Operand {
    const made = definitionsOf(this.setting.fn)(factor);
    const waits = made && cycle > (this.chains.get(made.result.name)?.cycle ?? cycle);
    return waits && (made.operator === 'zext' || made.operator === 'sext')
      ? this.emitter.compute(made.operator, [this.at(made.args[0], cycle)], factor.width)
      : this.at(factor, cycle);
  }

  private validIn(cycle: number): Operand {
    return this.valid[Math.floor(cycle / this.schedule.interval) - 1] ?? TRUE;
  }

  private flush(cycle: number): void {
    for (const instruction of this.emitter.take())
      if (instruction.kind === 'compute') this.timetable.issue(cycle, instruction);
  }
}
