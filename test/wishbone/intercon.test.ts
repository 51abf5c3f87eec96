import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { runTool } from '../../compiler/support/tools.js';
import { INTERCON, MONITOR, runIcarus, withFiles } from './support.js';

describe('the intercon', () => {
  const source = readFileSync(INTERCON, 'utf8');
  const properties = readFileSync(path.join(import.meta.dirname, 'intercon-properties.v'), 'utf8');

  async function isProved(verilog: string, masters: number, slaves: number): Promise<boolean> {
    const script = [
      'read_verilog -formal all.v',
      `chparam -set M ${masters} -set S ${slaves} properties`,
      'prep -flatten -top properties',
      'async2sync',
      'sat -tempinduct -prove-asserts -maxsteps 4',
    ];
    const log = await withFiles({ 'all.v': verilog + properties }, (folder) =>
      runTool('yosys', ['-p', script.join('; ')], folder),
    );
    expect(log).toMatch(/Induction step proven: SUCCESS|model found for base case: FAIL/);
    return log.includes('Induction step proven: SUCCESS');
  }

  test.each([
    [1, 1],
    [2, 1],
    [3, 2],
    [6, 5],
  ])('is proved by induction for %i masters and %i slaves', async (masters, slaves) => {
    expect(await isProved(source, masters, slaves)).toBe(true);
  });

  test.each([
    ['grants two masters', 'candidates & -candidates', 'candidates'],
    ['answers every master', 'master_ack = grant &', 'master_ack = master_cyc &'],
    ['takes the bus from its owner', '!cyc && |master_cyc', '|master_cyc'],
    ['is not fair', '|later ? later : master_cyc', 'master_cyc'],
    ['lets an unmapped address hang', ' | stb & ~|selected', ''],
  ])('is refuted if it %s', async (_, right, wrong) => {
    expect(source).toContain(right);
    expect(await isProved(source.replace(right, wrong), 3, 2)).toBe(false);
  });
});

describe('the monitor', () => {
  const ASK = 'cyc = 1; stb = 1;';

  test.each([
    [
      'a read with a wait state, then a write',
      0,
      [ASK, '', 'ack = 1;', 'we = 1; adr = 4;', 'cyc = 0; stb = 0; ack = 0;'],
    ],
    ['a cycle that is given up', 0, [ASK, 'cyc = 0; stb = 0;']],
    ['X in a lane that is not selected', 0, [`${ASK} sel = 1; ack = 1; rdata = 'hx00;`]],
    ['a cycle that outlasts reset', 320, [`${ASK} reset = 1;`, 'reset = 0;']],
    ['STB without CYC', 325, ['stb = 1;']],
    ['ACK without CYC', 330, ['ack = 1;']],
    ['an X on ACK', 335, [`${ASK} ack = 1'bx;`]],
    ['ACK with ERR', 345, [`${ASK} ack = 1; err = 1;`]],
    ['an ERR that outlasts STB', 350, [`${ASK} err = 1;`, 'stb = 0;']],
    ['an address that changes in a wait', 360, [ASK, 'adr = 4;']],
    ['data that change in a wait', 360, [`${ASK} we = 1;`, 'wdata = 1;']],
    ['STB that falls in a wait', 360, [ASK, 'stb = 0;']],
    ['an X on SEL', 360, [`${ASK} sel = 4'bx;`]],
    ['an X in the data read', 365, [`${ASK} ack = 1; rdata = 'hx00;`]],
  ])('judges %s', async (_, rule, cycles) => {
    const bench = `
      module tb;
        reg clock = 0, reset = 1, cyc = 0, stb = 0, we = 0, ack = 0, err = 0;
        reg [31:0] adr = 0, wdata = 0, rdata = 0;
        reg [3:0] sel = 15;
        wire [8:0] breach;
        hwcc_wishbone_monitor monitor (clock, reset, cyc, stb, we, adr, sel, wdata, rdata, ack, err, breach);
        initial begin
          ${['', 'reset = 0;', ...cycles].map((changes) => `${changes} #1 clock = 1; #1 clock = 0;`).join('\n')}
          $display("%0d", breach);
        end
      endmodule`;
    expect(await runIcarus(bench, [MONITOR])).toBe(String(rule));
  });
});
