import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compileAndSimulate, runProgram } from '../../compiler/sim/index.js';
import { mapVariables } from '../../compiler/sim/map.js';
import { InputError } from '../../compiler/support/diagnostics.js';
import { optionsFor } from '../report/programs.js';
import { compare, outcomeOf, scratch, trace, waves } from './support.js';
import { SEEDED, TALLY } from './programs.js';

const COUNT = trace([{ name: 'n' }], 'n=1 n=1 n=2 n=3');

test.each([
  ['X and a reset before the first write', ['n=x', 'n=0', 'n=1', 'n=10', 'n=11'], 'same'],
  ['a glitch within a moment', ['n=1', 'n=111 n=10', 'n=0 n=10', 'n=11'], 'same'],
  ['a glitch that settles', ['n=1', 'n=111', 'n=10', 'n=11'], '- tb.n=7'],
  ['a bit that floats', ['n=1', 'n=1z', 'n=11'], 'n=2 tb.n=0b1x'],
])('a variable beside the signal of its name, with %s', (_, moments, outcome) =>
  expect(outcomeOf(compare(COUNT, waves({ n: 8 }, moments)))).toBe(outcome),
);

test('a difference in waves has its time, and bits beyond a word count', () => {
  const [a, b] = ['0', '1'].map((bit) => waves({ wide: 70 }, ['wide=1', '', `wide=1${bit}${'0'.repeat(68)}`]));
  expect(compare(a, b).firstDifference.b).toMatchObject({ time: 2, value: String(3n << 68n) });
  expect(compare(a, b, {}, [{ a: 'wide[67:0]', b: 'tb.wide[67:0]' }]).verdict).toBe('same');
});

test('a port is sampled with the values from before each rising edge', () => {
  const port = { clock: 'clk', address: 'at', data: 'in', write: 'we' };
  const hardware = waves({ clk: 1, we: 1, at: 2, in: 8 }, [
    ...['clk=0 we=1 at=1 in=101', 'at=10 in=110 clk=1', 'clk=0'],
    ...['clk=1 we=0 in=111', 'clk=0', 'clk=1'],
  ]);
  const beside = (c: string) => outcomeOf(compare(trace([{ shape: [4] }], c), hardware, {}, [{ a: 'm', b: port }]));
  expect(beside('m[1]=5 m[1]?5 m[2]=6')).toBe('same');
  expect(beside('m[1]=5 m[2]=7')).toBe('m[2]=7 in word 2=6');
});

test.each(['icarus', 'verilator'] as const)(
  "%s's waves are compared and mapped; cut off, they say so",
  async (simulator) => {
    const file = scratch();
    const options = optionsFor(TALLY, { ...SEEDED, simulator });
    await compileAndSimulate(['f.c'], { ...options, vcd: file('f.vcd') });
    await runProgram(['f.c'], { ...options, trace: file('c.trace') });
    const [c, text] = ['c.trace', 'f.vcd'].map((name) => readFileSync(file(name), 'utf8'));

    const port = { clock: 'dut.clock', address: 'table_a_address', data: 'table_a_in', write: 'table_a_write' };
    const beside = (dump: string, warn?) => compare(c, dump, { warn }, [{ a: 'table', b: port }]);
    expect(beside(text).variables[0].writes).toMatchObject({ matched: 40, unmatched: 0 });

    const { variables } = (await mapVariables(['f.c'], { ...options, vcd: file('f.vcd'), only: ['hash'] })).report;
    expect(variables[0].candidates[0].signal).toMatch(/f_function\.hash_\d+$/);
    expect((await mapVariables(['f.c'], { ...options, vcd: file('f.vcd'), exact: true })).report.states).not.toEqual(
      [],
    );

    // Only a cut between two lines of changes leaves waves that look whole.
    const start = text.indexOf('$scope');
    for (let length = start; length < text.length; length += Math.ceil(text.length / 30)) {
      if (text[length - 1] === '\n') continue;
      const said: string[] = [];
      try {
        beside(text.slice(0, length), ({ message }) => said.push(message));
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        said.push(error.message);
      }
      expect(said, `after ${length} bytes`).toEqual([expect.stringContaining('cut off')]);
    }
  },
);

test.each([
  ['b1 n\n', 'b1 m\n', "no $var declares the code 'm'"],
  ['b1 n\n', 'b2 n\n', 'expected 0, 1, x or z'],
  ['b1 n\n', 'b100000000 n\n', 'more than the 8 bits'],
  ['#2', '#0', 'time goes back from 1 to 0'],
])('waves with %j turned into %j are refused', (sound, damaged, message) =>
  expect(() => compare(COUNT, waves({ n: 8 }, ['n=1', 'n=10', 'n=11']).replace(sound, damaged))).toThrow(message),
);
