import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { type Quotient, quotientOf } from '../../compiler/driver/quotient.js';
import type { Report } from '../../compiler/driver/report.js';
import { lowerMachines } from '../../compiler/fsmd/text/lower.js';
import { parseMachine } from '../../compiler/fsmd/text/parser.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import type { StateGraph } from '../../compiler/quotient/state-graph.js';
import { range } from '../../compiler/support/collections.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { Random } from '../../compiler/support/random.js';
import { checkBisimulation } from '../../compiler/validate/bisimulation.js';
import { verdictOf } from '../../compiler/validate/index.js';
import { installHwcc, Workspace } from '../cli/workspace.js';

const example = (name: string): string => readFileSync(packageFile(`examples/quotient/${name}`), 'utf8');

const reduce = (text: string, top?: string): Promise<Quotient> => {
  const file = top ? 'm.c' : 'm.fsmd';
  return quotientOf([file], { top, sources: new Map([[file, text]]) });
};

async function automatonOf(text: string, top?: string): Promise<Quotient['automaton'] & { finite: true }> {
  const { automaton } = await reduce(text, top);
  if (!automaton.finite) throw new Error(automaton.obstacles[0].message);
  return automaton;
}

async function obstaclesOf(text: string, top?: string): Promise<string[]> {
  const { automaton } = await reduce(text, top);
  return automaton.finite
    ? []
    : automaton.obstacles.map(({ kind, location }) => `${kind} ${location?.line}:${location?.column}`);
}

/** Runs an automaton each of whose edges after the first reads one input, compares it with constants, and returns. */
function resultsOf({ transitions }: StateGraph, inputs: readonly number[]): number[] {
  let state = transitions[0].to;
  return inputs.map((input) => {
    const holds = ([, sign, limit]: RegExpMatchArray): boolean =>
      sign === '!=' ? input !== Number(limit) : sign.includes('<=>'[Math.sign(input - Number(limit)) + 1]);
    const enabled = transitions.filter(
      ({ from, label }) => from === state && [...label.matchAll(/\[\w+ (\S+) (-?\d+)]/g)].every(holds),
    );
    expect(enabled).toHaveLength(1);
    state = enabled[0].to;
    return Number(/return!(-?\d+)/.exec(enabled[0].label)?.[1]);
  });
}

const TWO_LOOPS = `
  q0 1 - | read(n, N), read(c, C), i = 0, s = 0 q1 ;
  q1 2 c > 0 | - a   !(c > 0) | s = 5 b ;
  a 2 i < n | s = s + t[i], i = i + 1 a   !(i < n) | write(S, s | 1 - (2 - n)) endA ;
  b 2 n > i | i = 1 + i, s = t[i] + s b2  !(n > i) | write(S, s | 1 - (2 - n)) endB ;
  b2 3 0 | - lost  n > i | i = 1 + i, s = t[i] + s b  !(n > i) | write(S, s | 1 - (2 - n)) endB ;
  lost 1 - | write(S, 0) endA ; endA 0 ; endB 0 ;`;

const TWO_LOOPS_REDUCED = `"m"
q0 1 - | read(n, N), read(c, C), i = 0, s = 0 q1 ;
q1 2 c > 0 | - a
     !(c > 0) | s = 5 a ;
a 2 i < n | s = s + t[i], i = i + 1 a
    !(i < n) | write(S, (s | 1 - (2 - n))) endA ;
endA 0 ;
`;

describe('the quotient of an .fsmd file', () => {
  it('merges loops, however they are spelled, and drops what cannot be reached', async () => {
    const { file, unreachable, verdict } = await reduce(TWO_LOOPS);
    expect([file.text, unreachable, verdict]).toEqual([TWO_LOOPS_REDUCED, ['lost'], { verdict: 'proved' }]);
  });

  it('keeps apart the reset state, a final state, and one that is stuck', async () => {
    const { graph, verdict } = await reduce(
      'a 2 x | - b - | - c; b 2 x | - b - | - c; c 2 y | - d - | - e; d 0; e 1 0 | - d;',
    );
    expect([graph.states.length, verdict.verdict]).toEqual([5, 'proved']);
  });

  it.each([
    ['a wrong target', 's = 5 a', 's = 5 endA'],
    ['a wrong update', 's = 5', 's = 6'],
    ['a lost update', 's = 5', '-'],
    ['a wrong guard', 'i < n |', 'i <= n |'],
    ['a lost transition', 'q1 2 c > 0 | - a', 'q1 1'],
    ['exchanged ports', 'read(n, N), read(c, C)', 'read(n, C), read(c, N)'],
    ['operands that do not commute', '2 - n', 'n - 2'],
  ])('is not confirmed with %s', async (_, right, wrong) => {
    const check = async (text: string): Promise<string> => {
      const machines = [TWO_LOOPS, text].map((source) => parseMachine(source, 'm.fsmd', () => undefined));
      const [before, after] = lowerMachines(machines).map((program) => viewProgram(program).machines[0]);
      return (await verdictOf(() => checkBisimulation({ before, after }))).verdict;
    };
    expect(await check(TWO_LOOPS_REDUCED)).toBe('proved');
    expect(await check(TWO_LOOPS_REDUCED.replace(right, wrong))).toBe('unknown');
  });
});

describe('folding the data', () => {
  it("gives the classes of the paper's second example, and names the sums that must not overflow", async () => {
    const { states, unlessOverflow } = await automatonOf(example('two-counters.fsmd'));
    expect(states.slice(2).map(({ name, notes }) => `${name[0]}: ${notes.join(', ')}`)).toEqual([
      'A: d1 == 1, d2 > 2',
      'B: d1 == 2, d2 > 2',
      'C: d1 == 2, d2 == 1',
      'A: d1 == 2, d2 > 2',
      'B: d1 > 2, d2 > 2',
      'C: d1 > 2, d2 == 1',
      'A: d1 > 2, d2 > 2',
    ]);
    expect(unlessOverflow.map(({ line }) => line)).toEqual([4, 6]);
  });

  it('names what is in the way', async () => {
    expect(await obstaclesOf(example('countdown.fsmd'))).toEqual(['update 4:35']);
    expect(await obstaclesOf('a 1 - | n = 0 b; b 1 - | write(P, n), n = n + 1 b;')).toEqual(['output 1:32']);
    expect(await obstaclesOf('a 1 - | read(x, P), read(y, P) b; b 2 x < y | x = y b - | - a;')).toEqual(['guard 1:39']);
    expect(await obstaclesOf('int f(int i) { static int m[8]; return m[i & 7]++; }', 'f')).toEqual(['memory 1:48']);
    const long = 'int f(void) { static int n; if (++n == 100000) n = 0; return n == 0; }';
    expect(await obstaclesOf(long, 'f')).toEqual(['size undefined:undefined']);
  });

  it('gives an automaton that does what the C does', async () => {
    const automaton = await automatonOf(
      `int f(int c) {
        static int inside, length;
        if (c < 0) return inside = 0;
        if (!inside) { inside = c == 3; length = 0; return 1; }
        length++;
        if (c != 1) return 2;
        inside = 0;
        return length > 2 ? 3 : 4;
      }`,
      'f',
    );
    const random = new Random(1);
    const inputs = range(400).map(() => random.below(6) - 1);
    let [inside, length] = [false, 0];
    const expected = inputs.map((c) => {
      const result = c < 0 ? 0 : !inside ? 1 : c !== 1 ? 2 : length > 1 ? 3 : 4;
      length = inside ? length + 1 : 0;
      inside = result === 2 || (result === 1 && c === 3);
      return result;
    });
    expect(new Set(expected).size).toBe(5);
    expect(resultsOf(automaton, inputs)).toEqual(expected);
  });

  it('folds a bounded counter and a table with no assumption', async () => {
    const debounce = await automatonOf(example('debounce.c'), 'debounce');
    expect([debounce.states.length, debounce.unlessOverflow]).toEqual([7, []]);
    expect(resultsOf(debounce, [1, 1, 0, 5, 5, 5, 0, 0, 0])).toEqual([0, 0, 0, 0, 0, 1, 1, 1, 0]);
    const remainders = `static const char next[3][2] = {{0, 1}, {2, 0}, {1, 2}};
      int f(int bit) { static char state; return state = next[state][bit & 1]; }`;
    const { states } = await automatonOf(remainders, 'f');
    expect(states.flatMap(({ notes }) => notes)).toEqual(['state == 0', 'state == 1', 'state == 2']);
  });
});

describe('hwcc quotient', () => {
  const installation = installHwcc();

  it('writes the quotient and the drawings', async () => {
    const workspace = new Workspace(installation, { 'detector.fsmd': example('detector.fsmd') });
    const { exitCode, stdout } = await workspace.hwcc('quotient detector.fsmd --json');
    expect(exitCode).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      proved: true,
      statesBefore: 6,
      unreachable: ['spare'],
      automaton: { finite: true },
    });
    expect(workspace.list('build')).toEqual(
      ['automaton.dot', 'automaton.svg', 'quotient.dot', 'quotient.fsmd', 'quotient.svg'].map(
        (name) => `detector.${name}`,
      ),
    );
    expect(workspace.read('build/detector.quotient.svg')).toContain('= seen11');
    expect(workspace.read('build/detector.quotient.dot')).toContain('"seen01" -> "seen01"');
  });

  it('reduces C, and says which update is in the way', async () => {
    const workspace = new Workspace(installation, { 'a.c': example('twin-loops.c') });
    const { exitCode, stdout } = await workspace.hwcc('quotient a.c --top f');
    expect([exitCode, workspace.read('build/f.quotient.txt').match(/= sub /g)?.length]).toEqual([0, 2]);
    expect(stdout).toContain("a.c:4:18: this update of 'a'");
  });

  it.each([
    ['merge-states', 'twin-loops.c'],
    ['remove-implied', 'implied-stores.c'],
  ])('has an example to which compile applies %s', async (pass, name) => {
    const workspace = new Workspace(installation, { 'a.c': example(name) });
    const { exitCode, stdout } = await workspace.hwcc('compile a.c --top f --json --dump-proofs');
    expect(exitCode).toBe(0);
    const step: unknown = expect.objectContaining({ pass, verdict: 'proved', applied: true });
    expect((JSON.parse(stdout) as Report).validation).toContainEqual(step);
  });

  it('refuses a bad machine, with its place', async () => {
    const workspace = new Workspace(installation, { 'a.fsmd': 'a 1 - | - b ;' });
    const { exitCode, stderr } = await workspace.hwcc('quotient a.fsmd');
    expect([exitCode, stderr.split('\n')[0], workspace.list()]).toEqual([
      2,
      "a.fsmd:1:11: error: there is no state 'b'",
      ['a.fsmd'],
    ]);
  });
});
