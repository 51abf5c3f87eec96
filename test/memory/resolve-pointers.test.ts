import { describe, expect, it } from 'vitest';
import { Interpreter } from '../../compiler/fsmd/interpreter/index.js';
import { viewProgram } from '../../compiler/fsmd/view.js';
import { windowBits } from '../../compiler/ir/memory-object.js';
import type { Program } from '../../compiler/ir/program.js';
import type { CallContext, Provenance } from '../../compiler/ir/provenance.js';
import { printProgram } from '../../compiler/ir/text/printer.js';
import { instructionsOf, objectNamed } from '../../compiler/ir/traverse.js';
import { resolvePointers } from '../../compiler/memory/resolve-pointers.js';
import { range } from '../../compiler/support/collections.js';
import { DEFAULT_GOALS, type OptimizationLevel } from '../../compiler/support/goals.js';
import { checkResolution } from '../../compiler/validate/pointers/check.js';
import { ir } from '../support/validation.js';

interface Resolved extends ReturnType<typeof resolvePointers> {
  readonly before: Program;
  readonly warnings: readonly string[];
  /** Of each load, by function and result. */
  readonly targets: Record<string, string>;
}

function resolve(source: string, optimization: OptimizationLevel = '2'): Resolved {
  const before = ir(source);
  const warnings: string[] = [];
  const { program, certificate } = resolvePointers(before, { ...DEFAULT_GOALS, optimization }, ({ message }) =>
    warnings.push(message),
  );
  expect(checkResolution(before, program, certificate)).toBeUndefined();
  const loads = program.functions.flatMap((fn) =>
    instructionsOf(fn).flatMap((i) => (i.kind === 'load' ? [[`${fn.name}:${i.result.name}`, i.targets.join()]] : [])),
  );
  return { before, program, certificate, warnings, targets: Object.fromEntries(loads) as Record<string, string> };
}

function run(program: Program, ...args: bigint[]): unknown {
  return new Interpreter(viewProgram(program)).call(program.top, args);
}

const SUM = (padding: number): string => `
  global @a: [4]i32 = [1, 2, 3, 4]
  global @b: [4]i32 = [10, 20, 30, 40]
  function @second(%p): i32 {
    ${range(padding)
      .map((i) => `%pad${i} = add ${i}, 1`)
      .join('\n')}
    %q = ptradd %p, 4; %v = load %q; return %v
  }
  function @main(): i32 {
    %x = call @second(@a); %y = call @second(@b); %z = call @second(@a)
    %s = add %x, %y; %t = add %s, %z; return %t
  }`;

const CALLS = `
  global const @table: [3]*function relocations [0: @double, 4: @negate, 8: @other]
  function @double(%x): i32 {
    %y = add %x, %x; return %y
  }
  function @negate(%x): i32 {
    %y = sub 0, %x; return %y
  }
  function @other(%x: i8): i32 {
    return 7
  }
  function @main(%i): i32 {
    %o = mul %i, 4; %p = ptradd @table, %o; %f = load %p
    %r = indirect-call %f(21); return %r
  }`;

describe('provenance', () => {
  it('follows selects, block parameters, integers and bytes', () => {
    const { targets } = resolve(`
      global @a; global @b; global @from: *i32 relocations [0: @b]; global @to: *i32
      function @main(%c: i1, %n) {
        %p = select %c, @a, @b; %either = load %p
        %d = sub @b, @b; %q = ptradd @a, %d; %first = load %q
        %byte: i8 = load @from; store @to, %byte; %r = load @to; %copied = load %r
        %i = and @a, -4; %s = inttoptr %i; %masked = load %s
        jump next(@a)
      next(%walk):
        %walked = load %walk; jump next(@b)
      }`);
    expect(targets).toMatchObject({
      'main:either': 'a,b',
      'main:first': 'a',
      'main:copied': 'b',
      'main:masked': 'a',
      'main:walked': 'a,b',
    });
  });

  it('knows what reaches outside memory', () => {
    const { targets } = resolve(`
      extern @device; extern function @get(): *i32
      global @a; global @port: *i32 = 0x4000; global open @slot: *i32
      function @main(%p: *i32, %n) {
        %parameter = load %p; %external = load @device
        %q = inttoptr %n; %cast = load %q
        %r = load @port; %initialised = load %r
        %h = load @slot; %host = load %h
        store %p, @a; %s = load %p; %escaped = load %s
        %t = call @get(); %returned = load %t
        return
      }`);
    for (const name of ['parameter', 'external', 'cast', 'initialised', 'host'])
      expect(targets[`main:${name}`]).toBe('<outside>');
    expect(targets).toMatchObject({ 'main:escaped': 'a,<outside>', 'main:returned': 'a,<outside>' });
  });

  it('tells the fields of a struct apart, in an array too', () => {
    const { targets } = resolve(`
      global @a; global @b; global @pairs size 64
      function @main(%i) {
        %o = shl %i, 3; %left = ptradd @pairs, %o; %right = ptradd %left, 4
        store %left, @a; store %right, @b
        %p = load @pairs; %x = load %p
        %q = load %right; %y = load %q
        %any = ptradd @pairs, %i; %r = load %any; %z = load %r
        %wide: i64 = load %left; %s = trunc %wide; %w = load %s
        return
      }`);
    expect(targets).toMatchObject({ 'main:x': 'a', 'main:y': 'b', 'main:z': 'a,b', 'main:w': 'a,b' });
  });

  it('keeps constants out of the targets of a store, and warns of a pointer to nothing', () => {
    const { program, warnings } = resolve(`
      global const @k; global @a
      function @main(%c: i1) {
        %p = select %c, @k, @a; store %p, 1; store @k, 2
        %null = inttoptr 0; store %null, 3; return
      }`);
    expect(instructionsOf(program.functions[0]).flatMap((i) => (i.kind === 'store' ? [i.targets] : []))).toEqual([
      ['a'],
      ['k'],
      [],
    ]);
    expect(warnings).toEqual([expect.stringContaining('never points to an object')]);
  });
});

describe('copies', () => {
  it('are made for each set of targets', () => {
    const { program, targets } = resolve(SUM(0));
    expect(targets).toEqual({ 'second:v': 'a', 'second.1:v': 'b' });
    expect(run(program)).toEqual({ kind: 'return', value: 24n });
  });

  it('are made of a large function only where area is cheap', () => {
    expect(resolve(SUM(100), '2').targets).toEqual({ 'second:v': 'a', 'second.1:v': 'b' });
    const { program, targets } = resolve(SUM(100), 's');
    expect(targets).toEqual({ 'second:v': 'a,b' });
    expect(run(program)).toEqual({ kind: 'return', value: 24n });
  });

  it('are not made within a cycle of calls', () => {
    const { targets } = resolve(`
      global @a; global @b
      function @swap(%p, %q) {
        %v = load %p; call @swap(%q, %p); return
      }
      function @main() {
        call @swap(@a, @b); return
      }`);
    expect(targets).toEqual({ 'swap:v': 'a,b' });
  });

  it('stay few where the call tree is exponential', () => {
    const levels = range(30).map(
      (level) => `global @a${level}; global @b${level}
        function @f${level + 1}(%p, %c: i1) {
          %x = select %c, %p, @a${level}; call @f${level}(%x, %c)
          %y = select %c, %p, @b${level}; call @f${level}(%y, %c); return
        }`,
    );
    const { program } = resolve(`function @f0(%p, %c: i1) {\nstore %p, 1; return\n}\n${levels.join('\n')}`);
    expect(program.functions.length).toBeLessThan(31 * 130);
  });
});

describe('calls through pointers', () => {
  it('reach the functions of the right shape, and trap otherwise', () => {
    const { program } = resolve(CALLS);
    expect(program.functions.map(({ name }) => name)).toEqual(['double', 'negate', 'main']);
    expect(run(program, 0n)).toEqual({ kind: 'return', value: 42n });
    expect(run(program, 1n)).toEqual({ kind: 'return', value: 2n ** 32n - 21n });
    expect(run(program, 2n)).toMatchObject({ kind: 'trap', reason: 'bus-error' });
  });

  it('trap where the pointer is always null', () => {
    const { program } = resolve('function @main(): i32 {\n%r = indirect-call 0(); jump end; end:; return %r\n}');
    expect(run(program)).toMatchObject({ kind: 'trap', reason: 'bus-error' });
  });

  it('are refused where the pointer comes from outside', () => {
    expect(() => resolve('function @main(%f: *function) {\nindirect-call %f() !"a.c":3:5; return\n}')).toThrow(
      /^a.c:3:5: .* outside/,
    );
  });
});

describe('the layout', () => {
  it('has aligned windows with gaps, and words as wide as the accesses', () => {
    const { program } = resolve(`
      global @a: [8]i8; global @b: [8]i8; global @p: *i8 = 3 relocations [0: @b]
      function @main(): i32 {
        store @a, 1:i16; %v = load @p; return %v
      }`);
    const [a, b] = program.objects;
    expect([a.wordBytes, b.wordBytes, windowBits(a), b.address - a.address]).toEqual([2, 1, 3, 16]);
    expect(run(program)).toEqual({ kind: 'return', value: BigInt(b.address + 3) });
  });

  it('refuses what does not fit', () => {
    const globals = [...'abcd'].map((name) => `global @${name} size 0x4000000\n`).join('');
    expect(() => resolve(`${globals}function @main() {\nreturn\n}`)).toThrow(/'[a-d]' .* does not fit/);
  });
});

describe('the checker', () => {
  const hex = (number: number): string => `0x${number.toString(16)}`;
  const at = (program: Program, name: string): string => hex(objectNamed(program, name).address);

  it.each<[string, string, (text: string, program: Program) => string, RegExp]>([
    ['a dropped target', SUM(100), (text) => text.replace('in @a, @b', 'in @a'), /lacks the target b/],
    ['overlapping windows', SUM(0), (text, p) => text.replaceAll(at(p, 'b'), at(p, 'a')), /touches another/],
    ['a misaligned window', SUM(0), (text, p) => text.replaceAll(at(p, 'b'), '0xf0001004'), /not aligned/],
    ['a copy that differs', SUM(0), (text) => text.replace(/(second\.1[^]*?add %p,) 4/, '$1 8'), /differs/],
    [
      'a call to the wrong copy',
      SUM(0),
      (text) => text.replace('call @second.1', 'call @second'),
      /lacks the target b/,
    ],
    ['a wrong address', SUM(0), (text, p) => text.replace(`(${at(p, 'b')})`, `(${at(p, 'a')})`), /differs/],
    ['a changed initialiser', SUM(0), (text) => text.replace('20, 30', '20, 31'), /initialiser/],
    ['a lost volatile', SUM(0).replace('load', 'load volatile'), (text) => text.replace(' volatile', ''), /differs/],
    ['an added store', SUM(0), (text) => text.replace('return %t', 'store 0, 0 in @a; return %t'), /differs/],
    ['a function from nowhere', SUM(0), (text) => `${text}function @extra() {\nreturn\n}`, /copy of nothing/],
    ['a wrong relocation', CALLS, (text) => text.replace('0xf0000004,', '0xf0000000,'), /initialiser/],
    ['swapped callees', CALLS, (text) => text.replace('call @double', 'call @negate'), /differs|copy of nothing/],
    ['a wrong test', CALLS, (text) => text.replace('eq %f, 0xf0000004', 'eq %f, 0xf0000008'), /cannot reach @negate/],
    ['a wrong argument', CALLS, (text) => text.replace('@negate(21)', '@negate(20)'), /through a pointer/],
    ['a lost result', CALLS, (text) => text.replace('called(%r.1)', 'called(0)'), /through a pointer/],
  ])('finds %s', (_, source, plant, fault) => {
    const { before, program, certificate } = resolve(source, 's');
    const text = printProgram(program);
    expect(checkResolution(before, ir(text), certificate)).toBeUndefined();
    expect(checkResolution(before, ir(plant(text, program)), certificate)).toMatch(fault);
  });

  it('finds words that are too narrow', () => {
    const { before, program, certificate } = resolve(SUM(0));
    const objects = program.objects.map((object) => ({ ...object, wordBytes: 2 }));
    expect(checkResolution(before, { ...program, objects }, certificate)).toMatch(/wider than the words/);
  });

  it('finds any claim that leaves out an origin', () => {
    const { before, program, certificate } = resolve(CALLS);
    const { top, cells } = certificate.pointsTo;
    const nothing: Provenance = { origins: new Map(), plain: true };
    const check = (context: CallContext, held = cells): string | undefined =>
      checkResolution(before, program, { ...certificate, pointsTo: { top: context, cells: held } });
    const without = (name: string, claim = nothing): CallContext => ({
      ...top,
      values: new Map(top.values).set(name, claim),
    });
    expect(check(without('p'))).toMatch(/not closed/);
    expect(check(without('f'))).toMatch(/not closed/);
    expect(check(without('p', { origins: new Map([['table', { offset: 0, modulus: 8 }]]), plain: false }))).toMatch(
      /not closed/,
    );
    expect(check(top, new Map(cells).set('table', [nothing]))).toMatch(/initialiser/);
  });
});
