/** Each bug changes what the hardware does, so none may be proved, and the reason should lead to it. */
import { beforeAll, describe, expect, it, vi } from 'vitest';
import type { Compilation } from '../../compiler/driver/compile.js';
import * as expressions from '../../compiler/backend/expressions.js';
import { build, EVERYTHING, planted, verdictOf } from './support.js';

type Bug = [what: string, right: string | RegExp, wrong: string, reason: RegExp];

function catches(source: string, bugs: readonly Bug[], options = {}): void {
  let design: Compilation;
  beforeAll(async () => {
    design = await build(source, options);
  });
  it('is proved as it stands', async () => expect(await verdictOf(design)).toBe('proved'));
  it.each(bugs)('is not with %s', async (_, right, wrong, reason) => {
    expect(await verdictOf(planted(design, right, wrong))).toMatch(reason);
  });
}

describe('an expression', () => {
  const result = /^the result may be wrong in state '/;
  catches('long long f(int a, int b, int n) { return a < b ? a >> n : a + b; }', [
    ['a lost $signed in a comparison', '< $signed(b)', '< b', result],
    ['a lost $signed in a shift', '$signed(a) >>>', 'a >>>', result],
    ['a wire one bit too narrow', /\[31:0\] (\w+ = a \+ b)/, '[30:0] $1', result],
    ['a register one bit too narrow', 'reg [63:0] result', 'reg [62:0] result', /63 bits in '\S+', not 64/],
    ['swapped arms', /= (\w+) \? (\w+) : (\w+);/, '= $1 ? $3 : $2;', result],
    ['a sign taken from the wrong bit', '[31]}}', '[30]}}', result],
    ['a fault at one input alone', '= a + b;', "= a + b + {31'd0, a == 32'h7ead_beef};", result],
    ['an undefined operand', '= a + b;', "= a + 32'bx;", result],
    ['an operator that is not known', '= a + b;', '= a ** b;', /unknown type \$pow/],
    ['a second driver', 'assign f_done', 'assign return_port = a * b; assign f_done', /two drivers/],
    ['a loop', /(\w+) = a \+ b;/, '$1 = a + $1;', /a loop in its logic/],
  ]);
});

describe('a design', () => {
  catches(EVERYTHING, [
    ['a wrong initial word', "table_1[2] = 32'd3", "table_1[2] = 32'd4", /initial value of word 2 of 'table'/],
    ['a word left undefined', 'word < 16', 'word < 15', /initial value of word 15 of 'table'/],
    ['a wrong initial register', "calls = 8'd5", "calls = 8'd0", /initial value of word 0 of 'calls'/],
    ['a state that reset spares', /state <= reset \? \S+ : /, 'state <= ', /reset may not clear/],
    ['a unit that reset spares', /\.reset\(reset\),(\s+\.start\()/, ".reset(1'b0),$1", /reset may not reach/],
    ['a trap that stops nobody', /reset \| trap_port/g, 'reset', /after a trap/],
    ['a falling edge', 'posedge', 'negedge', /a second clock/],
    ['a dropped stall for outside memory', /wire answered = [^;]+/, "wire answered = 1'b1", /is stalled/],
    ['a dropped stall for the divider', /& divider32_done;/, ';', /may be wrong as state '\S+' begins/],
    ['a write while stalled', /(assign table_a_write = S_\w+)_ends/, '$1', /written to 'table_1'.*stalled/],
    ['a call that starts twice', /(assign g_start = \w+) & !waiting/, '$1', /returns to state|callers wait/],
    ['a module that asks while idle', /(assign table_a_address = g_start \? \w+) : 4'd0/, "$1 : 4'd1", /may be wrong/],
    ['a request that is lost on the way', 'table_a_write_1 | table_a_write_2', 'table_a_write_2', /written to/],
    ['crossed arguments', /\.g_a\(g_a\),(\s+)\.g_b\(g_b\)/, '.g_a(g_b),$1.g_b(g_a)', /enters 'g'/],
    ['a wrong byte enable', 'table_a_bytes[1]', 'table_a_bytes[2]', /written to 'table_1'/],
    ['a word that is not forwarded', /assign table_b_forward = [^;]+/, "assign table_b_forward = 1'b0", /'#table.b'/],
    ['a store of the wrong size', "6'd16", "6'd8", /'Mout_data_ram_size'/],
    ['an address that is right by default alone', /= device_ADDRESS \+/, "= 32'h60000000 +", /'Mout_addr_ram'/],
    ['a wrong default address', "32'h60000000", "32'h60000004", /wrong default for 'device_ADDRESS'/],
    ['a wrong operation', ".operation(2'd2)", ".operation(2'd0)", /divider32_0.operation'/],
    ['a pipeline of no stages', '.STAGES(1)', '.STAGES(0)', /whose STAGES is 0/],
    ['a pipeline of another depth', '.STAGES(1)', '.STAGES(2)', /may be wrong/],
    ['a changed block', 'remainder <= low_bit ?', 'remainder <= !low_bit ?', /divider that is not the library's/],
  ]);
});

describe('an exported object', () => {
  catches(
    'int t[8]; int f(int i) { return t[i & 7]++; }',
    [
      ['a write of the wrong data', 't_we ? t_wdata', 't_we ? ~t_wdata', /written to 't'.* the host/],
      ['a read at the wrong address', 't_oe ? t_address', 't_oe ? ~t_address', /read from 't'/],
    ],
    { exports: ['t'] },
  );
});

it('believes no legend', async () => {
  const design = await build('int f(int a, int b) { return a - b; }');
  const crossed = planted(design, 'a - b', 'b - a');
  const legend = { ...design.legend, parameters: ['b', 'a'] };
  expect(await verdictOf({ ...crossed, legend })).toMatch(/the port 'b' for the parameter 'a'/);
});

it('leaves a design unproved if the back end prints it wrongly', async () => {
  const { expressionOf } = expressions;
  const printer = vi.spyOn(expressions, 'expressionOf');
  printer.mockImplementation((...args) => expressionOf(...args).replaceAll('$signed', ''));
  const { report } = await build('int f(int a, int b) { return a < b; }', { validate: true, validateRtl: true });
  printer.mockRestore();
  expect(report).toMatchObject({ proved: false, provedTo: 'netlist' });
  expect(report.validation.at(-1)).toMatchObject({ pass: 'verilog', verdict: 'unknown', applied: true });
});
