/** Prints the netlist of one function, part by part, as the data of templates/design/function.v.njk. */
import {
  type CallPort,
  type MemoryPort,
  type Module,
  type Multiplexer,
  type OutsidePort,
  type Register,
  statesOf,
  type Strobe,
  type UnitInstance,
  type Writer,
} from '../bind/netlist.js';
import type { Compute } from '../ir/instruction.js';
import { isConstant } from '../ir/operand.js';
import { TRAP_REASONS } from '../ir/program.js';
import { FLOAT_COMPARISONS, formatOf } from '../schedule/float-units.js';
import { ceilLog2 } from '../support/bits.js';
import { groupBy, lookup } from '../support/collections.js';
import { Controller, type StateBank } from './controller.js';
import { anyOf, expressionOf, grouped, harmless, literal, placeOf, type Signal, Sums } from './expressions.js';
import type { Links, WriterLinks } from './links.js';
import { Multiplexers } from './multiplexers.js';
import { needsPrinter, printStatements } from './prints.js';
import { Scope, type Wire } from './scope.js';

export interface FunctionModule {
  readonly name: string;
  readonly source: string;
  readonly inputs: readonly Signal[];
  readonly outputs: readonly { readonly link: Signal; readonly expression: string }[];
  readonly banks: readonly StateBank[];
  readonly registers: readonly (Signal & { readonly comment: string })[];
  /** The outputs of instances. */
  readonly nets: readonly Signal[];
  readonly wires: readonly Wire[];
  readonly instances: readonly Instance[];
  /** The flip-flops that reset clears, with their next values. */
  readonly flags: readonly Assignment[];
  readonly loads: readonly Load[];
  readonly prints: readonly {
    readonly condition: string;
    readonly statements: readonly string[];
    readonly comment: string;
  }[];
  /** Simulation-only registers that tell why the function trapped. */
  readonly trap?: {
    readonly reason: string;
    readonly code: string;
    readonly causes: readonly Record<string, string>[];
  };
  readonly printer?: { readonly module: string; readonly name: string };
}

export interface Instance {
  readonly module: string;
  readonly name: string;
  readonly parameters: readonly (readonly [string, string | number])[];
  readonly connections: readonly (readonly [string, string])[];
}

interface Assignment {
  readonly name: string;
  readonly value: string;
}

/** The branches of one `if … else if`, which loads the registers that share those conditions. */
type Load = readonly { readonly condition: string; readonly assignments: readonly Assignment[] }[];

/** `libraryModule` gives the name under which a file of runtime-ip/rtl/ is part of the design. */
export function functionModuleOf(
  module: Module,
  name: string,
  links: Links,
  libraryModule: (file: string) => string,
): FunctionModule {
  return new ModulePrinter(module, links, libraryModule).print(name);
}

class ModulePrinter {
  private readonly scope: Scope;
  private readonly controller: Controller;
  private readonly multiplexers: Multiplexers;
  private readonly registers: (Signal & { comment: string })[] = [];
  private readonly comparators: Instance[] = [];
  private readonly nets: Signal[] = [];
  private readonly flags: Assignment[] = [];
  /** Set once the call or unit that the state waits for has been started. */
  private readonly waiting: string;
  private readonly unanswered: string[] = [];

  constructor(
    private readonly module: Module,
    private readonly links: Links,
    private readonly libraryModule: (file: string) => string,
  ) {
    this.scope = new Scope(links);
    this.controller = new Controller(module, this.scope.listen(lookup(links.functions, module.name).start), this.scope);
    this.multiplexers = new Multiplexers(this.controller, this.scope);
    this.waiting = this.scope.identifiers.fresh('waiting');
  }

  print(name: string): FunctionModule {
    const { module, scope } = this;
    const dones = this.nameSources();
    this.printCells();
    if (module.outside) this.driveOutside(module.outside);
    for (const call of module.calls) this.driveCall(call);
    const instances = module.units.map((unit) => this.instantiate(unit, dones.get(unit)));
    for (const port of module.memoryPorts) this.drivePort(port);
    for (const { object, index, writer } of module.wordPorts)
      this.driveWriter(writer, this.links.word(object, index.value).writer);
    if (this.unanswered.length > 0) this.flag(this.waiting, anyOf(this.unanswered));
    const loads = [...module.registers.map((register) => this.loadOf(register)), ...this.finish()];
    const groups = groupBy(loads, (load) => load.map(({ condition }) => condition).join());
    return {
      name,
      source: harmless(module.name),
      banks: this.controller.banks(),
      ...this.simulationOnly(),
      inputs: [...scope.inputs],
      outputs: [...scope.outputs].map(([link, expression]) => ({ link, expression })),
      registers: this.registers,
      nets: this.nets,
      wires: scope.wires,
      instances: [...this.comparators, ...instances],
      flags: this.flags,
      loads: [...groups.values()].map((group) =>
        group[0].map(({ condition }, branch) => ({
          condition,
          assignments: group.flatMap((load) => load[branch].assignments),
        })),
      ),
    };
  }

  /** Names the nets that no cell drives, and says what each state waits for. Returns the `done` of each blocking unit. */
  private nameSources(): Map<UnitInstance, string> {
    const { module, scope, links, controller } = this;
    const { parameters } = lookup(links.functions, module.name);
    module.parameters.forEach((parameter, position) => scope.name(parameter, scope.listen(parameters[position])));
    for (const { output, holds } of module.registers) {
      const others = holds.filter((variable) => variable !== output.name).map(harmless);
      const comment =
        others.length > 0 ? `also ${others.slice(0, 4).join(', ')}${others.length > 4 ? ', ...' : ''}` : '';
      this.registers.push({ name: scope.name(output), width: output.width, comment });
    }
    for (const { object, side, output, readsIn } of module.memoryPorts) {
      const { reader } = links.port(object, side);
      if (reader && readsIn.length > 0) scope.name(output, scope.listen(reader.output));
    }
    for (const { callee, states, result } of module.calls) {
      const link = lookup(links.functions, callee);
      controller.stall(states, scope.listen(link.done));
      if (result && link.result) scope.name(result, scope.listen(link.result));
    }
    for (const answer of module.outside?.answers ?? [])
      if (links.outside)
        scope.name(
          answer,
          scope.wire(answer.name, answer.width, `${scope.listen(links.outside.answer)}[${answer.width - 1}:0]`),
        );
    const dones = new Map<UnitInstance, string>();
    for (const unit of module.units) {
      const { output, filledIn } = unit.stages[unit.stages.length - 1];
      scope.name(output, this.net(`${unit.kind.name}_result`, output.width));
      if (unit.kind.latency !== 'blocking') continue;
      dones.set(unit, this.net(`${unit.kind.name}_done`, 1));
      controller.stall(filledIn, lookup(dones, unit));
    }
    return dones;
  }

  private printCells(): void {
    const { scope, links } = this;
    const sums = new Sums();
    for (const cell of this.module.cells) {
      const { name, width } = cell.result;
      if (cell.kind === 'compute' && FLOAT_COMPARISONS.includes(cell.operator)) {
        this.compareFloats(cell);
      } else if (cell.kind === 'compute') {
        const expression = expressionOf(
          cell,
          sums.keptApart(
            cell,
            cell.args.map((arg) => scope.text(arg)),
          ),
        );
        scope.name(cell.result, scope.wire(name, width, expression, placeOf(cell.location)));
      } else if (cell.kind === 'multiplexer') {
        scope.name(cell.result, scope.wire(name, width, this.multiplexers.expression(name, cell.input, width)));
      } else if (cell.index.kind === 'constant') {
        scope.name(cell.result, scope.listen(links.word(cell.object, cell.index.value).output));
      }
    }
  }

  private compareFloats({ operator, args, result }: Compute): void {
    const { scope } = this;
    this.comparators.push({
      module: this.libraryModule('float_comparator'),
      name: scope.identifiers.fresh(`${result.name}_comparator`),
      parameters: Object.entries(formatOf(args[0].width)),
      connections: [
        ['operation', literal(BigInt(FLOAT_COMPARISONS.indexOf(operator)), 2)],
        ['a', scope.text(args[0])],
        ['b', scope.text(args[1])],
        ['result', scope.name(result, this.net(result.name, 1))],
      ],
    });
  }

  private driveOutside(port: OutsidePort): void {
    const { scope, controller, links } = this;
    if (!links.outside) return;
    const [load, store] = [port.load, port.store].map((strobe) =>
      scope.condition('request', controller.strobe(strobe, 'during')),
    );
    scope.drive(links.outside.load, load);
    scope.drive(links.outside.store, store);
    for (const part of ['address', 'data', 'size'] as const)
      this.driveThrough(links.outside[part], port[part], links.outside);
    const requests = [...port.load, ...port.store];
    const ready = scope.listen(links.outside.ready);
    const isAlways = requests.every(({ value }) => isConstant(value, 1n));
    controller.stall(
      statesOf(requests),
      isAlways ? ready : scope.wire('answered', 1, `${ready} | !(${load} | ${store})`),
    );
  }

  private driveCall({ callee, states, args }: CallPort): void {
    const link = lookup(this.links.functions, callee);
    this.scope.drive(link.start, this.start(callee, states, link.done.name));
    args.forEach((arg, position) => this.driveThrough(link.parameters[position], arg, link));
  }

  private instantiate({ name, kind, operation, operands, stages }: UnitInstance, done: string | undefined): Instance {
    const { scope } = this;
    const input = (port: string, multiplexer: Multiplexer, width: number): [string, string] => [
      port,
      this.through(`${kind.name}_${port}`, multiplexer, width),
    ];
    const states = [...new Set(stages.flatMap(({ filledIn }) => filledIn))];
    const control: [string, string][] = done
      ? [
          ['reset', 'reset'],
          ['start', this.start(kind.name, states, done)],
          ['done', done],
        ]
      : [['enable', scope.condition(`${kind.name}_enable`, this.controller.endingAny(states))]];
    return {
      module: this.libraryModule(kind.module),
      name: scope.identifiers.fresh(name),
      parameters: Object.entries(kind.parameters),
      connections: [
        ['clock', 'clock'],
        ...control,
        input('operation', operation, Math.max(1, ceilLog2(kind.operators.length))),
        ...operands.map((operand, position) => input('ab'[position], operand, kind.operandWidths[position])),
        ['result', scope.text(stages[stages.length - 1].output)],
      ],
    };
  }

  /** Set in the first cycle of each of `states`, which last until `done`. */
  private start(name: string, states: readonly string[], done: string): string {
    const needed = this.scope.condition(`${name}_needed`, this.controller.duringAny(states));
    this.unanswered.push(`${needed} & !${done}`);
    return `${needed} & !${this.waiting}`;
  }

  private drivePort({ object, side, address, readsIn, forwardsIn, writer }: MemoryPort): void {
    const link = this.links.port(object, side);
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
      this.multiplexers.expression(link.name, multiplexer, link.width, this.links.isShared(group)),
    );
  }

  private loadOf({ output, preset, enable, input }: Register): Load {
    const { scope, controller } = this;
    const name = scope.text(output);
    const branch = (wish: string, strobe: Strobe, value: string): Load =>
      strobe.length > 0
        ? [
            {
              condition: scope.condition(`${name}_${wish}`, controller.strobe(strobe, 'ending')),
              assignments: [{ name, value }],
            },
          ]
        : [];
    return [
      ...(preset ? branch('preset', preset.when, scope.text(preset.value)) : []),
      ...branch('load', enable, this.through(`${name}_next`, input, output.width)),
    ];
  }

  /** A name or a constant for the output of a multiplexer. */
  private through(wish: string, multiplexer: Multiplexer, width: number): string {
    const expression = this.multiplexers.expression(wish, multiplexer, width);
    return multiplexer.length > 1 ? this.scope.wire(wish, width, expression) : expression;
  }

  /** Drives `done`, `trap` and the result, each from a register. */
  private finish(): Load[] {
    const { module, scope, controller } = this;
    const { done, trap, result } = lookup(this.links.functions, module.name);
    const returning = scope.condition('returning', controller.endingAny(controller.leaving('return')));
    scope.drive(done, this.flag(scope.identifiers.fresh('returned'), returning));
    if (trap)
      scope.drive(
        trap,
        this.flag(scope.identifiers.fresh('trapped'), controller.endingAny(controller.leaving('trap'))),
      );
    if (!result) return [];
    const name = scope.identifiers.fresh('result');
    this.registers.push({ name, width: result.width, comment: '' });
    scope.drive(result, name);
    return [
      [
        {
          condition: returning,
          assignments: [{ name, value: this.through('result_next', module.result, result.width) }],
        },
      ],
    ];
  }

  private simulationOnly(): Pick<FunctionModule, 'prints' | 'trap' | 'printer'> {
    const { module, scope, controller } = this;
    const printer = scope.identifiers.fresh('printer');
    const prints = module.prints.map(({ state, print }) => ({
      condition: controller.strobe([{ value: print.predicate, moments: [{ state }] }], 'ending'),
      statements: printStatements(print, printer, scope),
      comment: placeOf(print.location),
    }));
    const causes = module.states.flatMap(({ name: state, next }) =>
      next.kind === 'trap'
        ? {
            condition: grouped(controller.ending({ state })),
            reason: literal(TRAP_REASONS.indexOf(next.reason), 3),
            code: scope.text(next.code),
          }
        : [],
    );
    return {
      prints,
      printer: module.prints.some(({ print }) => needsPrinter(print))
        ? { module: this.libraryModule('printer'), name: printer }
        : undefined,
      trap:
        causes.length > 0
          ? { reason: scope.identifiers.fresh('trap_reason'), code: scope.identifiers.fresh('trap_code'), causes }
          : undefined,
    };
  }

  private flag(name: string, value: string): string {
    this.registers.push({ name, width: 1, comment: '' });
    this.flags.push({ name, value });
    return name;
  }

  private net(wish: string, width: number): string {
    const name = this.scope.identifiers.fresh(wish);
    this.nets.push({ name, width });
    return name;
  }
}
