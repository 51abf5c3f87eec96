/** Prints the cells of a module, each as a wire. */
import type { Cell, Module } from '../bind/netlist.js';
import type { Compute } from '../ir/instruction.js';
import { FLOAT_COMPARISONS, formatOf } from '../schedule/float-units.js';
import { literal, placeOf } from './expressions.js';
import { Fences } from './fences.js';
import type { Multiplexers } from './multiplexers.js';
import type { Scope } from './scope.js';

export function printCells(module: Module, scope: Scope, multiplexers: Multiplexers): void {
  const fences = new Fences(module, scope);
  const textOf = (cell: Cell): string => {
    const { name, width } = cell.result;
    switch (cell.kind) {
      case 'compute':
        if (FLOAT_COMPARISONS.includes(cell.operator)) return compareFloats(cell, scope);
        return scope.wire(name, width, fences.expressionOf(cell), placeOf(cell.location));
      case 'multiplexer':
        return scope.wire(name, width, multiplexers.expression(name, cell.input, width));
      case 'read':
        return scope.listen(scope.links.word(cell.object, cell.index.value).output);
    }
  };
  for (const cell of module.cells) scope.name(cell.result, textOf(cell));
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
