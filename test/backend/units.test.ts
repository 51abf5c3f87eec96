/** The modules of runtime-ip/rtl/ against the definitions of their operators, in Icarus. */
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { type Operator, OPERATORS } from '../../compiler/ir/operators.js';
import { ones, unsigned } from '../../compiler/support/bits.js';
import { range } from '../../compiler/support/collections.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../../compiler/support/tools.js';

type Pair = readonly [bigint, bigint];

/** Every pair at a small width; otherwise the edge values, and numbers of every length. */
function operandPairs(width: number): Pair[] {
  let state = 0x9e37_79b9_7f4a_7c15n;
  const random = (): bigint => (state = unsigned(state * 6364136223846793005n + 1442695040888963407n, 64));
  const edges = [0n, 1n, 2n, 3n, ones(width - 1), ones(width - 1) + 1n, ones(width) - 1n, ones(width)];
  const values = width <= 5 ? range(2 ** width).map(BigInt) : edges;
  const anyLength = (): bigint =>
    unsigned((random() >> 7n) | (random() << 57n), width) >> ((random() >> 40n) % BigInt(width));
  const drawn = range(width <= 5 ? 0 : 60).map((): Pair => [anyLength(), anyLength()]);
  return [...values.flatMap((a) => values.map((b): Pair => [a, b])), ...drawn];
}

/** `step` is a statement that prints a line for the operands in `operation`, `a` and `b`. */
function exercise(
  unit: string,
  width: number,
  declarations: string,
  step: string,
  rows: readonly (readonly bigint[])[],
): Promise<string[]> {
  const bench = `module bench;
    reg clock = 0; reg [1:0] operation; reg [${width - 1}:0] a, b; wire [${width - 1}:0] result; integer row, cycles;
    reg [${width + 1}:0] rows [0:${3 * rows.length - 1}];
    task tick; begin #1 clock = 1; #1 clock = 0; end endtask
    ${declarations}
    initial begin
      $readmemh("rows.hex", rows);
      for (row = 0; row < ${rows.length}; row = row + 1) begin
        operation = rows[3 * row]; a = rows[3 * row + 1]; b = rows[3 * row + 2];
        ${step}
      end
    end
  endmodule`;
  return withScratchFolder(async (folder) => {
    writeFileSync(path.join(folder, 'bench.v'), bench);
    writeFileSync(
      path.join(folder, 'rows.hex'),
      rows
        .flat()
        .map((word) => word.toString(16))
        .join('\n'),
    );
    const sources = [unit, 'negator'].map((file) => packageFile(`runtime-ip/rtl/${file}.v`));
    await runTool('iverilog', ['-g2005', '-s', 'bench', '-o', 'bench', 'bench.v', ...sources], folder);
    return (await runTool('vvp', ['bench'], folder)).trim().split('\n');
  });
}

describe('the dividers', () => {
  const DIVISIONS: Operator[] = ['udiv', 'urem', 'sdiv', 'srem'];
  /** The first parameter is the width. */
  const divide = (unit: string, parameters: readonly number[], rows: bigint[][]): Promise<string[]> =>
    exercise(
      unit,
      parameters[0],
      `reg start = 0; wire done;
       hwcc_${unit} #(${parameters.join()}) unit(clock, 1'b0, start, operation, a, b, done, result);`,
      `start = 1; tick; start = 0; {operation, a, b} = ~{operation, a, b};
       for (cycles = 1; !done && cycles < 200; cycles = cycles + 1) tick;
       $display("%0d %0d", result, cycles); tick;`,
      rows,
    );

  it.each([
    ['divider', [1, 2, 0]],
    ['divider', [2, 1, 1]],
    ['divider', [4, 1, 0]],
    ['divider', [5, 2, 1]],
    ['divider', [32, 2, 0]],
    ['divider', [64, 2, 1]],
    ['serial_divider', [1]],
    ['serial_divider', [4]],
    ['serial_divider', [5]],
    ['serial_divider', [64]],
  ])('%s with the parameters %j gives what the operators do', async (unit, parameters) => {
    const [width] = parameters;
    const rows = DIVISIONS.flatMap((_, operation) => operandPairs(width).map((pair) => [BigInt(operation), ...pair]));
    const results = (await divide(unit, parameters, rows)).map((line) => BigInt(line.split(' ')[0]));
    expect(results).toEqual(
      rows.map(([operation, ...args]) => OPERATORS[DIVISIONS[Number(operation)]].evaluate(args, [width, width], width)),
    );
  });

  it.each([
    ['divider', [32, 2, 0], [1, 1, 2, 17]],
    ['serial_divider', [32], [3, 65, 7, 65]],
  ])('%s takes a time that goes with the length of the quotient', async (unit, parameters, cycles) => {
    const rows = [
      [0n, 5n, 900n],
      [0n, 900n, 0n],
      [0n, 900n, 300n],
      [0n, ones(32), 1n],
    ];
    expect((await divide(unit, parameters, rows)).map((line) => Number(line.split(' ')[1]))).toEqual(cycles);
  });
});

describe('the multiplier', () => {
  const corners = [1, 4].flatMap((across) =>
    [1, 4].flatMap((down) => [1, 8].map((stages) => [4, across, down, stages])),
  );
  it.each([
    ...corners,
    ...range(6).map((more) => [5, 2, 1, 2 + more]),
    [1, 1, 1, 1],
    [1, 1, 1, 8],
    [32, 32, 2, 4],
    [64, 32, 32, 1],
    [64, 17, 17, 2],
    [129, 32, 32, 2],
    [1024, 1024, 1024, 1],
    [1024, 300, 512, 2],
  ])(
    'of %i bits, in tiles of %i by %i and %i stages, takes an operation in each cycle in which it is enabled',
    async (...parameters) => {
      const [width, , , stages] = parameters;
      const pairs = range(width === 1 ? 3 : 1).flatMap(() => operandPairs(width));
      const lines = await exercise(
        'multiplier',
        width,
        `reg enable; hwcc_multiplier #(${parameters.join()}) unit(clock, enable, 1'b0, a, b, result);`,
        'enable = 1; tick; enable = 0; a = ~a; if (row % 3 == 0) tick; $display("%0d", result);',
        pairs.map((pair) => [0n, ...pair]),
      );
      expect(lines.slice(stages - 1).map(BigInt)).toEqual(
        pairs.slice(0, pairs.length - stages + 1).map(([a, b]) => unsigned(a * b, width)),
      );
    },
  );
});
