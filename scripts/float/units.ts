/** The floating-point units as the compiler configures them, and Verilog that puts them on a bench. */
import { readdirSync } from 'node:fs';
import { value } from '../../compiler/ir/operand.js';
import type { Operator } from '../../compiler/ir/operators.js';
import { DelayModel } from '../../compiler/schedule/delays.js';
import { FLOAT_COMPARISONS, formatOf } from '../../compiler/schedule/float-units.js';
import type { UnitKind } from '../../compiler/schedule/unit-kind.js';
import { unitKindFor } from '../../compiler/schedule/units.js';
import { ceilLog2 } from '../../compiler/support/bits.js';
import type { Goals } from '../../compiler/support/goals.js';
import { packageFile } from '../../compiler/support/package-files.js';

/** The comparator has a latency of 0. */
export type FloatUnit = Omit<UnitKind, 'inputDelay' | 'outputDelay' | 'instances'>;

export const FLOAT_SOURCES = readdirSync(packageFile('runtime-ip/rtl'))
  .filter((name) => name.startsWith('float_'))
  .map((name) => packageFile(`runtime-ip/rtl/${name}`));

export function floatUnits(goals: Goals): FloatUnit[] {
  const delays = new DelayModel(goals);
  const unitFor = (operator: Operator, from: number, to: number): FloatUnit[] => {
    const kind = unitKindFor(
      { kind: 'compute', operator, args: [value('a', from)], result: value('y', to) },
      delays,
      [],
    );
    return kind ? [kind] : [];
  };
  return [32, 64].flatMap((width) => [
    ...(['fadd', 'fmul', 'fdiv', 'fsqrt'] as const).flatMap((operator) => unitFor(operator, width, width)),
    comparator(width),
    ...unitFor('fconvert', width === 32 ? 64 : 32, width),
    ...[32, 64].flatMap((integer) => [...unitFor('sitofp', integer, width), ...unitFor('fptosi', width, integer)]),
  ]);
}

function comparator(width: number): FloatUnit {
  return {
    name: `float_comparator${width}`,
    module: 'float_comparator',
    parameters: formatOf(width),
    operators: FLOAT_COMPARISONS,
    operandWidths: [width, width],
    resultWidth: 1,
    latency: 0,
  };
}

/**
 * A module named as the unit, with the same ports whatever the unit. Its inputs pass through registers, which adds a
 * cycle; `go` is the unit's `start` or `enable`.
 */
export function wrapperOf({
  name,
  module,
  parameters,
  operators,
  operandWidths,
  resultWidth,
  latency,
}: FloatUnit): string {
  const settings = Object.entries(parameters).map(([parameter, setting]) => `.${parameter}(${setting})`);
  const control = latency === 'blocking' ? ".reset(1'b0), .start(go_held), .done(done)" : '.enable(go_held)';
  const connections = [
    ...(latency === 0 ? [] : ['.clock(clock)', control]),
    `.operation(operation_held[${Math.max(1, ceilLog2(operators.length)) - 1}:0])`,
    ...operandWidths.map((width, position) => `.${'ab'[position]}(${'ab'[position]}_held[${width - 1}:0])`),
    `.result(result[${resultWidth - 1}:0])`,
  ];
  return `module ${name} (input clock, go, input [1:0] operation, input [63:0] a, b, output done, output [63:0] result);
  reg go_held = 1'b0;
  reg [1:0] operation_held;
  reg [63:0] a_held, b_held;
  always @(posedge clock) {go_held, operation_held, a_held, b_held} <= {go, operation, a, b};
  hwcc_${module} #(${settings.join(', ')}) unit (${connections.join(', ')});
  ${latency === 'blocking' ? '' : "assign done = 1'b0;"}
  ${resultWidth === 64 ? '' : `assign result[63:${resultWidth}] = 0;`}
endmodule
`;
}
