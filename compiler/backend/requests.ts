/** Connects a module to what works for it: memories, callees, units and the outside. */
import {
  type CallPort,
  type MemoryPort,
  type Module,
  type Multiplexer,
  type OutsidePort,
  statesOf,
  type UnitInstance,
  type Writer,
} from '../bind/netlist.js';
import { isConstant } from '../ir/operand.js';
import { ceilLog2 } from '../support/bits.js';
import { lookup } from '../support/collections.js';
import type { Controller } from './controller.js';
import { anyOf, type Signal } from './expressions.js';
import { OUTSIDE_LINKS, type WriterLinks } from './links.js';
import type { Multiplexers } from './multiplexers.js';
import type { Scope } from './scope.js';

/** Making one names the answers, which the cells use; `drive` then makes the requests, which use the cells. */
export class Requests {
  /** Where the variables of the ports and the pipelined units are, for the legend. */
  readonly holders = new Map<string, string>();
  private readonly dones = new Map<UnitInstance, string>();
  /** Set once the call or unit that the state waits for has been started. */
  readonly waiting: string;
  private readonly unanswered: string[] = [];

  constructor(
    private readonly module: Module,
    private readonly scope: Scope,
    private readonly controller: Controller,
    private readonly multiplexers: Multiplexers,
  ) {
    const { links } = scope;
    this.waiting = scope.identifiers.fresh('waiting');
    for (const { object, side, output, readsIn } of module.memoryPorts) {
      const { reader } = links.port(object, side);
      if (reader && readsIn.length > 0) this.holders.set(output.name, scope.name(output, scope.listen(reader.output)));
    }
    for (const { callee, states, result } of module.calls) {
      const link = lookup(links.functions, callee);
      controller.stall(states, scope.listen(link.done));
      if (result && link.result) scope.name(result, scope.listen(link.result));
    }
    for (const answer of module.outside?.answers ?? []) {
      const lowBits = `${scope.listen(OUTSIDE_LINKS.answer)}[${answer.width - 1}:0]`;
      scope.name(answer, scope.wire(answer.name, answer.width, lowBits));
    }
    for (const unit of module.units) {
      const { output, filledIn } = unit.stages[unit.stages.length - 1];
      scope.name(output, scope.net(`${unit.kind.name}_result`, output.width));
      if (unit.kind.latency !== 'blocking') continue;
      this.dones.set(unit, scope.net(`${unit.kind.name}_done`, 1));
      controller.stall(filledIn, lookup(this.dones, unit));
    }
  }

  /** The outside comes first, for it is the last thing that can make a state wait. */
  drive(): void {
    const { module, scope } = this;
    if (module.outside) this.driveOutside(module.outside);
    for (const call of module.calls) this.driveCall(call);
    for (const unit of module.units) this.driveUnit(unit);
    for (const port of module.memoryPorts) this.drivePort(port);
    for (const { object, index, writer } of module.wordPorts)
      this.driveWriter(writer, scope.links.word(object, index.value).writer);
    if (this.unanswered.length > 0) scope.flag(this.waiting, anyOf(this.unanswered));
  }

  private driveOutside(port: OutsidePort): void {
    const { scope, controller } = this;
    const [load, store] = [port.load, port.store].map((strobe) =>
      scope.condition('request', controller.strobe(strobe, 'during')),
    );
    scope.drive(OUTSIDE_LINKS.load, load);
    scope.drive(OUTSIDE_LINKS.store, store);
    for (const part of ['address', 'data', 'size'] as const)
      this.driveThrough(OUTSIDE_LINKS[part], port[part], OUTSIDE_LINKS);
    const requests = [...port.load, ...port.store];
    const ready = scope.listen(OUTSIDE_LINKS.ready);
    const isAlways = requests.every(({ value }) => isConstant(value, 1n));
    controller.stall(
      statesOf(requests),
      isAlways ? ready : scope.wire('answered', 1, `${ready} | !(${load} | ${store})`),
    );
  }

  private driveCall({ callee, states, args }: CallPort): void {
    const link = lookup(this.scope.links.functions, callee);
    this.scope.drive(link.start, this.start(callee, states, link.done.name));
    args.forEach((arg, position) => this.driveThrough(link.parameters[position], arg, link));
  }

  private driveUnit(unit: UnitInstance): void {
    const { scope, multiplexers } = this;
    const { name, kind, operation, operands, stages } = unit;
    const done = this.dones.get(unit);
    const states = [...new Set(stages.flatMap(({ filledIn }) => filledIn))];
    const inputs = operands.map((operand, position) => {
      const port = 'ab'[position];
      return [port, multiplexers.output(`${kind.name}_${port}`, operand, kind.operandWidths[position])] as const;
    });
    const instance = scope.instantiate(kind.module, name, kind.parameters, {
      clock: 'clock',
      ...(done
        ? { reset: 'reset', start: this.start(kind.name, states, done), done }
        : { enable: scope.condition(`${kind.name}_enable`, this.controller.endingAny(states)) }),
      operation: multiplexers.output(`${kind.name}_operation`, operation, Math.max(1, ceilLog2(kind.operators.length))),
      ...Object.fromEntries(inputs),
      result: scope.text(stages[stages.length - 1].output),
    });
    if (!done) stages.forEach(({ output }, stage) => this.holders.set(output.name, `${instance}.${stage + 1}`));
  }

  /** Set in the first cycle of each of `states`, which last until `done`. */
  private start(name: string, states: readonly string[], done: string): string {
    const needed = this.scope.condition(`${name}_needed`, this.controller.duringAny(states));
    this.unanswered.push(`${needed} & !${done}`);
    return `${needed} & !${this.waiting}`;
  }

  private drivePort({ object, side, address, readsIn, forwardsIn, writer }: MemoryPort): void {
    const link = this.scope.links.port(object, side);
    this.driveThrough(link.address, address, link);
    if (link.reader && readsIn.length > 0) this.scope.drive(link.reader.enable, this.controller.endingAny(readsIn));
    if (link.forward && forwardsIn.length > 0) this.scope.drive(link.forward, this.controller.duringAny(forwardsIn));
    this.driveWriter(writer, link.writer);
  }

  private driveWriter({ strobe, data, mask }: Writer, link: WriterLinks | undefined): void {
    if (!link || strobe.length === 0) return;
    this.scope.drive(link.strobe, this.controller.strobe(strobe, 'ending'));
    this.driveThrough(link.data, data, link);
    if (link.mask) this.driveThrough(link.mask, mask, link);
  }

  private driveThrough(link: Signal, multiplexer: Multiplexer, group: object): void {
    this.scope.drive(
      link,
      this.multiplexers.expression(link.name, multiplexer, link.width, this.scope.links.isShared(group)),
    );
  }
}
