import { describe, expect, it } from 'vitest';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { OPERATORS } from '../../compiler/ir/operators.js';
import { withFunction } from '../../compiler/ir/traverse.js';
import { balanceTrees } from '../../compiler/passes/balance-trees.js';
import { divideByConstants } from '../../compiler/passes/divide-by-constants.js';
import { lowerOperators } from '../../compiler/passes/lower-operators.js';
import { multiplyByConstants } from '../../compiler/passes/multiply-by-constants.js';
import { narrow } from '../../compiler/passes/narrow/index.js';
import { range } from '../../compiler/support/collections.js';
import { DEFAULT_GOALS, type Goals } from '../../compiler/support/goals.js';
import { ir } from '../support/validation.js';
import { expectBugCaught, expectUnchanged, provedBody } from './scalar-support.js';

const ICE40: Goals = { ...DEFAULT_GOALS, target: 'ice40' };

function byConstant(operator: string, constant: number | bigint, width = 32): string {
  return `function @f(%x: i${width}): i${width} {\n %y = ${operator} %x, ${constant}; return %y\n}`;
}

describe('narrow', () => {
  const COUNT = `
    function @f(%x): i32 {
      jump loop(0, %x)
    loop(%i, %sum):
      %sum.1 = xor %sum, %i; %i.1 = add %i, 1; %more = slt %i.1, 500
      branch %more -> loop(%i.1, %sum.1), else done
    done:
      return %sum.1
    }`;
  const PRODUCT = `
    function @f(%a: i8, %b: i8): i32 {
      %x: i32 = sext %a; %y: i32 = zext %b; %p = mul %x, %y; return %p
    }`;

  it('gives a counter the bits that it needs', async () => {
    expect(await provedBody(narrow, COUNT)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0, %x)
      loop(%i: i9, %sum: i32):
        %t: i32 = zext %i
        %sum.1: i32 = xor %sum, %t
        %i.1: i9 = add %i, 1
        %more: i1 = ne %i, 499
        branch %more -> loop(%i.1, %sum.1), else done
      done:
        return %sum.1"
    `);
  });

  it('follows the counters of a flattened nest, one of them in steps', async () => {
    const source = `
      function @f() {
        jump loop(0, 0)
      loop(%row, %column):
        print "%d %d", %row, %column
        %column.1 = add %column, 4; %inside = ne %column.1, 64; %row.1 = add %row, 1
        %edge = xor %inside, true; %last = slt 9, %row.1; %over = and %edge, %last
        %row.2 = select %inside, %row, %row.1; %column.2 = select %inside, %column.1, 0
        branch %over -> done, else loop(%row.2, %column.2)
      done:
        return
      }`;
    expect(await provedBody(narrow, source)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0, 0)
      loop(%row: i4, %column: i6):
        %t: i32 = zext %row
        %t.1: i32 = zext %column
        print "%d %d", %t, %t.1
        %t.2: i7 = zext %column
        %column.1: i7 = add %t.2, 4
        %inside: i1 = ne %column.1, 64
        %row.1: i4 = add %row, 1
        %edge: i1 = xor %inside, true
        %last: i1 = eq %row, 9
        %over: i1 = and %edge, %last
        %row.2: i4 = select %inside, %row, %row.1
        %t.3: i6 = trunc %column.1
        %column.2: i6 = select %inside, %t.3, 0
        branch %over -> done, else loop(%row.2, %column.2)
      done:
        return"
    `);
  });

  it('bounds two counters that are compared with each other', async () => {
    const source = `
      function @f() {
        jump rows(0)
      rows(%i):
        jump columns(0)
      columns(%j):
        %diagonal = eq %i, %j; print "one" if %diagonal
        %j.1 = add %j, 1; %inside = slt %j.1, 100; branch %inside -> columns(%j.1), else next
      next:
        %i.1 = add %i, 1; %more = slt %i.1, 100; branch %more -> rows(%i.1), else done
      done:
        return
      }`;
    expect((await provedBody(narrow, source)).match(/%\w: i\d+/g)).toEqual(['%i: i7', '%j: i7']);
  });

  it('shows the widths of factors', async () => {
    expect(await provedBody(narrow, PRODUCT)).toMatchInlineSnapshot(`
      "entry:
        %t: i16 = sext %a
        %t.1: i16 = zext %b
        %p: i16 = mul %t, %t.1
        %t.2: i32 = sext %p
        return %t.2"
    `);
  });

  it('computes only the bits that are read', async () => {
    const source = `
      function @f(%x, %y): i8 {
        %sum = add %x, %y; %high = lshr %sum, 4; %byte: i8 = trunc %high; return %byte
      }`;
    expect(await provedBody(narrow, source)).toMatchInlineSnapshot(`
      "entry:
        %t: i12 = trunc %x
        %t.1: i12 = trunc %y
        %sum: i12 = add %t, %t.1
        %t.2: i12 = lshr %sum, 4:i3
        %high: i8 = trunc %t.2
        return %high"
    `);
  });

  it('leaves a counter alone that may wrap', () =>
    expectUnchanged(narrow, COUNT.replace('slt %i.1, 500', 'ne %i.1, %x')));

  it('is not proved with the wrong extension', () => expectBugCaught(narrow, PRODUCT, /i32 = sext/, 'i32 = zext'));

  it('is not proved if it takes the top bit of a counter for a sign', () =>
    expectBugCaught(narrow, COUNT, /zext %i$/m, 'sext %i'));
});

describe('divide-by-constants', () => {
  it('multiplies by the reciprocal', async () => {
    expect(await provedBody(divideByConstants, byConstant('udiv', 10))).toMatchInlineSnapshot(`
      "entry:
        %t: i64 = zext %x
        %t.1: i64 = mul %t, 0xcccccccd
        %t.2: i64 = lshr %t.1, 35
        %y: i32 = trunc %t.2
        return %y"
    `);
  });

  it.each([
    ['udiv', 7, 32],
    ['urem', 65521, 32],
    ['sdiv', -9, 32],
    ['srem', 1000, 32],
    ['urem', 1000000007, 64],
  ])('is proved for %s by %d at %d bits', async (operator, divisor, width) => {
    expect(await provedBody(divideByConstants, byConstant(operator, divisor, width))).not.toContain(operator);
  });

  it('leaves a wide division to the divider where there is no DSP block', () =>
    expectUnchanged(divideByConstants, byConstant('udiv', 10), ICE40));

  it('is not proved with a reciprocal that is rounded down', () =>
    expectBugCaught(divideByConstants, byConstant('udiv', 10), /0xcccccccd/, '0xcccccccc'));
});

describe('multiply-by-constants', () => {
  it('shifts and subtracts', async () => {
    expect(await provedBody(multiplyByConstants, byConstant('mul', 60))).toMatchInlineSnapshot(`
      "entry:
        %t: i32 = shl %x, 2
        %t.1: i32 = shl %x, 6
        %y: i32 = sub %t.1, %t
        return %y"
    `);
  });

  it('leaves many digits to a DSP block', () => expectUnchanged(multiplyByConstants, byConstant('mul', 1103515245)));

  it('is not proved with a digit of the wrong sign', () =>
    expectBugCaught(multiplyByConstants, byConstant('mul', 60), /= sub/, '= add'));
});

it.each([
  ['udiv', divideByConstants],
  ['urem', divideByConstants],
  ['sdiv', divideByConstants],
  ['srem', divideByConstants],
  ['mul', multiplyByConstants],
] as const)('%s by every constant of six bits is right for every operand', (operator, pass) => {
  const all = range(64).map(BigInt);
  for (const constant of all) {
    const before = ir(byConstant(operator, constant, 6));
    const after = withFunction(before, pass.run(before.functions[0], before, ICE40).fn);
    const interpreter = new Interpreter(viewProgram(after));
    expect(all.map((x) => interpreter.call('f', [x]))).toEqual(
      all.map((x) => ({ kind: 'return', value: OPERATORS[operator].evaluate([x, constant], [6, 6], 6) })),
    );
  }
});

describe('lower-operators', () => {
  const MAGNITUDE = `
    function @f(%x): i32 {
      %negative = slt %x, 0; %minus = sub 0, %x; %size = select %negative, %minus, %x; return %size
    }`;

  it('takes a magnitude with one row of lookup tables', async () => {
    expect(await provedBody(lowerOperators, MAGNITUDE)).toMatchInlineSnapshot(`
      "entry:
        %t: i32 = lshr %x, 31
        %negative: i1 = trunc %t
        %t.2: i32 = sext %negative
        %t.3: i32 = xor %x, %t.2
        %t.4: i32 = zext %negative
        %size: i32 = add %t.3, %t.4
        return %size"
    `);
  });

  it('adds or subtracts on one carry chain', async () => {
    const source = `
      function @f(%c: i1, %x, %y): i32 {
        %sum = add %x, %y; %difference = sub %x, %y; %z = select %c, %sum, %difference; return %z
      }`;
    expect(await provedBody(lowerOperators, source)).toMatchInlineSnapshot(`
      "entry:
        %t: i1 = xor %c, true
        %t.1: i32 = sext %t
        %t.2: i32 = xor %y, %t.1
        %t.3: i32 = add %x, %t.2
        %t.5: i32 = zext %t
        %z: i32 = add %t.3, %t.5
        return %z"
    `);
  });

  it('does not make a subtraction wait for a comparison of its own operand', () =>
    expectUnchanged(
      lowerOperators,
      `function @f(%x, %y): i32 {
        %fits = ule %y, %x; %less = sub %x, %y; %rest = select %fits, %less, %x; return %rest
      }`,
    ));

  it('is not proved if a negation lacks its carry', () =>
    expectBugCaught(lowerOperators, MAGNITUDE, /zext \S+/, 'zext false'));
});

describe('balance-trees', () => {
  const CHAIN = `
    function @f(%a, %b, %c, %d): i32 {
      %ab = add %a, %b; %abc = sub %ab, %c; %all = sub %abc, %d; return %all
    }`;

  it('halves the depth of a chain, minding signs', async () => {
    expect(await provedBody(balanceTrees, CHAIN)).toMatchInlineSnapshot(`
      "entry:
        %t: i32 = add %a, %b
        %t.1: i32 = add %c, %d
        %all: i32 = sub %t, %t.1
        return %all"
    `);
  });

  it('adds what a loop carries last, however late the rest is', async () => {
    const source = `
      global @a: [16]i32
      function @f(%k): i32 {
        jump loop(0, 0)
      loop(%i: i4, %sum):
        %v = read @a[%i]; %part = add %sum, %k; %sum.1 = add %part, %v
        %i.1 = add %i, 1; %more = ne %i.1, 0; branch %more -> loop(%i.1, %sum.1), else done
      done:
        return %sum.1
      }`;
    expect(await provedBody(balanceTrees, source)).toMatchInlineSnapshot(`
      "entry:
        jump loop(0, 0)
      loop(%i: i4, %sum: i32):
        %v: i32 = read @a[%i]
        %t: i32 = add %k, %v
        %sum.1: i32 = add %t, %sum
        %i.1: i4 = add %i, 1
        %more: i1 = ne %i.1, 0
        branch %more -> loop(%i.1, %sum.1), else done
      done:
        return %sum.1"
    `);
  });

  it('does not copy a partial sum that has another use', () =>
    expectUnchanged(balanceTrees, CHAIN.replace('return', 'print "%d", %abc; return')));

  it('is not proved if a - c - d becomes a - (c - d)', () =>
    expectBugCaught(balanceTrees, CHAIN, /add %c, %d/, 'sub %c, %d'));
});
