/** A seeded slice of scripts/check-float-units.ts, in Icarus: the Verilog, the host and the operators must agree. */
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { OPERATORS } from '../../compiler/ir/operators.js';
import { DEFAULT_GOALS, type Goals } from '../../compiler/support/goals.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { runTool } from '../../compiler/support/tools.js';
import { FLOAT_SOURCES, type FloatUnit, floatUnits, wrapperOf } from '../../scripts/float/units.js';

let folder: string;

beforeAll(async () => {
  folder = await mkdtemp(path.join(tmpdir(), 'hwcc-'));
  await runTool('g++', ['-o', 'list-cases', packageFile('scripts/float/list-cases.cpp')], folder);
});

afterAll(() => rm(folder, { recursive: true }));

/** Stalls now and then, with other operands on the ports, and prints each result that the unit gives. */
function benchOf(unit: FloatUnit, count: number): string {
  const isBlocking = unit.latency === 'blocking';
  return `${wrapperOf(unit)}
  module bench;
    reg clock = 0, go = 0, went = 0; reg [1:0] operation; reg [63:0] a, b, cases [0:${4 * count - 1}];
    wire done; wire [63:0] result; integer n, waited;
    ${unit.name} unit (clock, go, operation, a, b, done, result);
    task tick; begin
      #1 clock = 1; #1 clock = 0;
      if (${isBlocking ? 'done' : unit.latency === 0 ? 'go' : 'went'}) $display("%0h", result);
      went = go;
    end endtask
    initial begin
      $readmemh("cases.hex", cases);
      for (n = 0; n < ${count}; n = n + 1) begin
        operation = cases[4 * n]; a = cases[4 * n + 1]; b = cases[4 * n + 2];
        go = 1; tick; go = 0; {operation, a, b} = ~{operation, a, b};
        ${isBlocking ? 'for (waited = 0; !done && waited < 200; waited = waited + 1) tick;' : 'if (n % 3 == 0) tick;'}
      end
      tick;
    end
  endmodule`;
}

async function check(unit: FloatUnit, count: number, seed: number): Promise<void> {
  const { operators, operandWidths, resultWidth, latency } = unit;
  const numbers = [count, seed, operandWidths[0], resultWidth].map(String);
  const listing = await runTool(path.join(folder, 'list-cases'), [...numbers, ...operators], folder);
  const cases = listing
    .trimEnd()
    .split('\n')
    .map((line) => line.split(' '));
  const defined = cases.map(([operation, a, b]) => {
    const args = [a, b].slice(0, operandWidths.length).map((digits) => BigInt(`0x${digits}`));
    return [
      operation,
      a,
      b,
      OPERATORS[operators[Number(operation)]].evaluate(args, operandWidths, resultWidth).toString(16),
    ];
  });
  expect(defined).toEqual(cases);

  await writeFile(path.join(folder, 'cases.hex'), listing);
  await writeFile(path.join(folder, 'bench.v'), benchOf(unit, count));
  await runTool('iverilog', ['-g2005', '-s', 'bench', '-o', 'bench', 'bench.v', ...FLOAT_SOURCES], folder);
  const results = (await runTool('vvp', ['bench'], folder)).trimEnd().split('\n');
  const inFlight = latency === 'blocking' ? 0 : Math.max(0, latency - 1);
  const simulated = results.slice(inFlight).map((result, position) => [...cases[position].slice(0, 3), result]);
  expect(simulated).toEqual(cases.slice(0, count - inFlight));
}

describe.each<[string, Partial<Goals>, number]>([
  ['by default', {}, 500],
  ['with every register', { clockPeriod: 2 }, 100],
  ['with the fewest registers', { clockPeriod: 40, optimization: '3' }, 100],
  ['for iCE40', { target: 'ice40' }, 100],
])('%s', (_, wishes, count) => {
  it.each(floatUnits({ ...DEFAULT_GOALS, ...wishes }))('$name gives the bits that the host does', (unit) =>
    check(unit, count, 5),
  );
});

it('has more stages for a shorter period', () => {
  const adderLatency = (clockPeriod: number) => floatUnits({ ...DEFAULT_GOALS, clockPeriod })[0].latency;
  expect([20, 10, 7, 4].map(adderLatency)).toEqual([1, 1, 3, 5]);
});
