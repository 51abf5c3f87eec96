/** The operations of a schedule as the chart shows them, each with the names that it has in the Verilog. */
import { isWiring } from '../analysis/costs.js';
import type { Module } from '../bind/netlist.js';
import type { Action, State } from '../fsmd/fsmd.js';
import type { Legend } from '../fsmd/legend.js';
import type { Compute } from '../ir/instruction.js';
import type { Operator } from '../ir/operators.js';
import { printInstruction, printOperand } from '../ir/text/printer.js';
import { groupBy, lookup } from '../support/collections.js';
import { stemOf } from '../support/names.js';
import type { Operation, OperationKind } from './data.js';
import type { Places } from './places.js';

const SYMBOLS: Partial<Record<Operator, string>> = {
  ...{ add: '+', sub: '−', mul: '×', udiv: '÷', sdiv: '÷', urem: '%', srem: '%' },
  ...{ and: '&', or: '|', xor: '^', shl: '<<', lshr: '>>', ashr: '>>', select: '?:' },
  ...{ eq: '==', ne: '!=', ult: '<', slt: '<', ule: '<=', sle: '<=' },
};
const LOGIC: readonly Operator[] = ['and', 'or', 'xor', 'select', 'eq', 'ne', 'ult', 'slt', 'ule', 'sle'];

export class Operations {
  /** Binding renames results and merges equal cells, but a cell keeps the very location of an operation that it does. */
  private readonly cells: ReadonlyMap<Compute['location'], readonly Compute[]>;

  constructor(
    private readonly module: Module,
    private readonly legend: Legend,
    private readonly places: Places,
  ) {
    const computes = module.cells.filter((cell) => cell.kind === 'compute');
    this.cells = groupBy(computes, ({ location }) => location);
  }

  of(action: Action, cycle?: number): Operation {
    const [kind, label] = describe(action);
    const place = this.places.of(action.location);
    return { kind, label, text: printInstruction(action), place, signals: this.signalsOf(action), cycle };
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

  private signalsOf(action: Action): string[] {
    const { functions, memories, words } = this.legend;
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
      case 'write': {
        const { object, index } = action;
        const word = words.find(
          (candidate) =>
            candidate.object === object && (index.kind !== 'constant' || candidate.index === Number(index.value)),
        );
        const signal = memories.get(object) ?? word?.net;
        return signal === undefined ? [] : [signal, `${signal}_*`];
      }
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
}

function describe(action: Action): [OperationKind, label: string] {
  switch (action.kind) {
    case 'compute': {
      const { operator, args, result } = action;
      const kind = isWiring(action) ? 'wiring' : LOGIC.includes(operator) ? 'logic' : 'arithmetic';
      const width = operator === 'select' ? result.width : args[0].width;
      return [kind, `${SYMBOLS[operator] ?? operator} ${width}`];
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
