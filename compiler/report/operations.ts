/** The operations of a schedule as the chart shows them, each with the names that it has in the Verilog. */
import { isWiring } from '../analysis/costs.js';
import type { Holder } from '../backend/holders.js';
import type { WriterLinks } from '../backend/links.js';
import { type Module, statesOf } from '../bind/netlist.js';
import type { Action, State } from '../fsmd/fsmd.js';
import type { Legend } from '../fsmd/legend.js';
import type { Compute, Read, Write } from '../ir/instruction.js';
import { isConstant } from '../ir/operand.js';
import type { Operator } from '../ir/operators.js';
import { printInstruction, printOperand } from '../ir/text/printer.js';
import { groupBy, lookup } from '../support/collections.js';
import { stemOf } from '../support/names.js';
import type { Operation, OperationKind } from './data.js';
import type { Places } from './places.js';

const LOGIC: readonly Operator[] = ['and', 'or', 'xor', 'select', 'eq', 'ne', 'ult', 'slt', 'ule', 'sle'];

export class Operations {
  /** Binding renames results and merges equal cells, but a cell keeps the very location of an operation that it does. */
  private readonly cells: ReadonlyMap<Compute['location'], readonly Compute[]>;
  /** By the kind of access, its object and its state. */
  private readonly ports: ReadonlyMap<string, readonly { readonly side: string }[]>;
  private readonly holders: ReadonlyMap<string, readonly Holder[]>;

  constructor(
    private readonly module: Module,
    private readonly legend: Legend,
    holders: readonly Holder[],
    private readonly places: Places,
  ) {
    const computes = module.cells.filter((cell) => cell.kind === 'compute');
    this.cells = groupBy(computes, ({ location }) => location);
    const accesses = module.memoryPorts.flatMap(({ object, side, readsIn, writer }) => [
      ...readsIn.map((state) => ({ key: `read ${object} ${state}`, side })),
      ...statesOf(writer.strobe).map((state) => ({ key: `write ${object} ${state}`, side })),
    ]);
    this.ports = groupBy(accesses, ({ key }) => key);
    this.holders = groupBy(holders, ({ object }) => object.name);
  }

  of(action: Action, { name: state }: State, cycle?: number): Operation {
    const [kind, label] = describe(action);
    const place = this.places.of(action.location);
    return { kind, label, text: printInstruction(action), place, signals: this.signalsOf(action, state), cycle };
  }

  /** The return or the trap that ends a state, if one does. */
  exitOf({ next }: State): Operation[] {
    if (next.kind === 'choice') return [];
    const { returned, trapped, result } = lookup(this.legend.functions, this.module.name);
    const [label, operand, signals] =
      next.kind === 'return' ? ['return', next.value, [returned, result]] : [next.reason, next.code, [trapped]];
    const text = operand ? `${label} ${printOperand(operand)}` : label;
    return [
      {
        kind: 'exit',
        label,
        text,
        place: this.places.of(next.location),
        signals: signals.flatMap((name) => name ?? []),
      },
    ];
  }

  private signalsOf(action: Action, state: string): string[] {
    const { functions } = this.legend;
    const { nets, variables } = lookup(functions, this.module.name);
    switch (action.kind) {
      case 'compute': {
        const { name } = action.result;
        const alike =
          (action.location && this.cells.get(action.location)?.filter((cell) => cell.operator === action.operator)) ??
          [];
        const cell = alike.find(({ result }) => result.name === name) ?? alike.at(0);
        const signal = cell ? nets.get(cell.result.name) : (nets.get(name) ?? variables.get(name));
        return signal === undefined ? [] : [signal];
      }
      case 'read':
      case 'write':
        return this.signalsOfAccess(action, state);
      case 'load':
      case 'store':
        return ['Mout_*'];
      case 'call': {
        const start = functions.get(action.callee)?.instance.replace(/_function(_\d+)?$/, '_*');
        return start === undefined ? [] : [start];
      }
      case 'print':
      case 'probe':
      case 'unset':
        return [];
    }
  }

  private signalsOfAccess({ kind, object, index }: Read | Write, state: string): string[] {
    const written = (writer?: WriterLinks): string[] => (writer ? [writer.strobe.name, writer.data.name] : []);
    const holders = this.holders.get(object) ?? [];
    const isWord = (holder: Holder): boolean => holder.kind === 'register' && isConstant(index, BigInt(holder.index));
    const holder = holders.find(isWord) ?? holders.at(0);
    if (!holder) return [];
    if (holder.kind === 'register') return kind === 'read' ? [holder.signal] : written(holder.writer);
    const used = this.ports.get(`${kind} ${object} ${state}`) ?? [];
    return holder.ports
      .filter(({ side }) => used.some((port) => port.side === side))
      .flatMap(({ address, reader, writer }) => [
        address,
        ...(kind === 'write' ? written(writer) : reader ? [reader.enable] : []),
      ]);
  }
}

function describe(action: Action): [OperationKind, label: string] {
  switch (action.kind) {
    case 'compute': {
      const { operator, args, result } = action;
      const kind = isWiring(action) ? 'wiring' : LOGIC.includes(operator) ? 'logic' : 'arithmetic';
      const width = operator === 'select' ? result.width : args[0].width;
      return [kind, `${operator === 'select' ? 'mux' : operator} ${width}b`];
    }
    case 'read':
    case 'write':
      return ['memory', `${action.kind} ${stemOf(action.object).replace(/^.*\./, '')}`];
    case 'load':
    case 'store':
      return ['memory', `${action.kind} outside`];
    case 'call':
      return ['call', `call ${action.callee}`];
    case 'print':
      return ['call', 'print'];
    case 'probe':
    case 'unset':
      return ['wiring', action.kind];
  }
}
