/** Prints the cells of a module, each as a wire. */
import type { Cell } from '../bind/netlist.js';
import type { Compute } from '../ir/instruction.js';
import { FLOAT_COMPARISONS, formatOf } from '../schedule/float-units.js';
import { expressionOf, literal, placeOf, Sums } from './expressions.js';
import type { Multiplexers } from './multiplexers.js';
import type { Scope } from './scope.js';

export function printCells(cells: readonly Cell[], scope: Scope, multiplexers: Multiplexers): void {
  const sums = new Sums();
  const textOf = (cell: Cell): string => {
    const { name, width } = cell.result;
    switch (cell.kind) {
      case 'compute': {
        if (FLOAT_COMPARISONS.includes(cell.operator)) return compareFloats(cell, scope);
        const operands = cell.args.map((arg) => scope.text(arg));
        return scope.wire(name, width, expressionOf(cell, sums.keptApart(cell, operands)), placeOf(cell.location));
      }
      case 'multiplexer':
        return scope.wire(name, width, multiplexers.expression(name, cell.input, width));
      case 'read':
        return scope.listen(scope.links.word(cell.object, cell.index.value).output);
    }
  };
  for (const cell of cells) scope.name(cell.result, textOf(cell));
}

function compareFloats({ operator, args, result }: Compute, scope: Scope): string {
  const output = scope.net(result.name, 1);
  scope.instantiate('float_comparator', `${result.name}_comparator`, formatOf(args[0].width), {
    operation: literal(FLOAT_COMPARISONS.indexOf(operator), 2),
    a: scope.text(args[0]),
    b: scope.text(args[1]),
    result: output,
  });
  return output;
}
