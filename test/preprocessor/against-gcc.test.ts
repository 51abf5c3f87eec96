import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { range } from '../../compiler/support/collections.js';
import { packageFile } from '../../compiler/support/package-files.js';
import { conditionProgram } from '../../scripts/fuzz/macro-programs.js';
import { expandWithGcc, preprocessorTrial } from '../../scripts/fuzz/preprocessor-trials.js';
import { expand } from './support.js';

const STRING = '#define S(...) #__VA_ARGS__\n#define X(...) S(__VA_ARGS__)\n';

const CASES: Record<string, string> = {
  'a macro that names itself': '#define a a b\n#define b a\na b',
  'a name painted inside an argument': '#define f(x) x\n#define g f(g\ng) f(f)(1)',
  'a call that ends outside the expansion': '#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)',
  'deferred expansion': '#define E()\n#define D(m) m E()\n#define R(x) x\n#define A() 1\nD(A)() R(D(A)())',
  'a name without a call': '#define f() 1\nf + f\n(\n) f\n#define z\n()',
  'pasting with empty sides': '#define p(a,b,c) a##b##c\np(1,2,3) p(,4,5) p(6,,7) p(,,) p(<,<,=) p(1e,+,3) p(L,"a",)',
  'a pasted ## that is no operator': `${STRING}#define h # ## #\nX(a h b)`,
  'stringified spacing and escapes': `${STRING}#define E\nS(  a  /**/ b\n"\\n" '\\'' \\n) X(a E+E b) S() S( , )`,
  'space after an empty macro in an argument': `${STRING}#define E\n#define P(a) S(+a)\nP(E 1) P( 1)`,
  'the comma before variable arguments': '#define e(f,...) p(f, ##__VA_ARGS__)\ne(1) e(1,) e(1,2,3) e(1,e(2))',
  __VA_OPT__: '#define E\n#define f(a,...) a __VA_OPT__(,a##a (__VA_ARGS__))\nf(1) f(1,) f(1,E) f(1,2,3)',
  'directives among arguments': '#define f(a,b) a b\nf(1,\n#ifdef f\n2\n#else\n3\n#endif\n)',
  'joined lines': '#def\\\nine A 1\\ \n2\nA "x\\\ny" /\\\n/ gone\\\nalso\n__LINE__',
  'comments around directives': '/* a\n*/ # /* b\n */ define A /* c\n */ 1 // d\nA',
  'skipped groups': "#if 0\ndon't @\n#bogus\n#if 1/0\n#else\n#endif\n#elif 1\nyes\n#elif 1/0\n#else\nno\n#endif",
  '#elifdef': '#define A\n#ifdef B\n1\n#elifndef A\n2\n#elifdef A\n3\n#endif',
  'defined from a macro': '#define A\n#define D defined(A) && !defined B\n#if D\nyes\n#endif',
  'dead division by zero': '#if (0 && 1/0) || (1 ? 2 : 1%0)\nyes\n#endif',
  digraphs: '%:define C(a,b) a%:%:b %:a\nC(x,y) <: :> <% %> C(<:,)',
  numbers: '#define x 1\n0x1p-x 1.e+x 1..x .5x 0xe+x 1+x',
  'lines and counters':
    '#define L __LINE__\n#define f(a) a L\nf(\nL\n) __COUNTER__ __COUNTER__\n#line 70 "b.c"\nL __FILE__',
  'line markers': '# 7 "x.h" 3\n\n__LINE__ __FILE__',
  pragmas: '#define P(x) _Pragma(#x) 2\n#pragma a  b(c)\n1 P(say "hi\\n")',
  'saved macros': '#define A 1\n#pragma push_macro("A")\n#undef A\nA\n#pragma pop_macro("A")\nA',
  'names outside ASCII': '#define größe 4\ngröße gr\\u00f6\\u00dfe a$b "é"',
};

describe('the tokens are those of gcc -E', () => {
  it.each(Object.entries(CASES))('%s', (_, source) => {
    expect(expand(source)).toBe(expandWithGcc(source));
  });

  it('on the example kernels', () => {
    const folder = packageFile('examples/kernels');
    for (const file of readdirSync(folder).filter((name) => name.endsWith('.c'))) {
      const source = readFileSync(`${folder}/${file}`, 'utf8');
      expect(expand(source), file).toBe(expandWithGcc(source, ['-I', packageFile('runtime-ip/include')]));
    }
  });

  it('on random macros and directives, whole or damaged, and both refuse the same ones', () => {
    const trials = range(150).flatMap((number) => preprocessorTrial(number) ?? []);
    expect(trials.filter(({ ours, gcc }) => ours !== gcc)).toEqual([]);
    expect(trials.filter(({ ours }) => ours !== undefined).length).toBeGreaterThan(60);
  });

  it('on random conditions', () => {
    const agrees = (source: string): void => {
      expect(expand(source)).toBe(expandWithGcc(source));
    };
    fc.assert(fc.property(conditionProgram, agrees), { seed: 1, numRuns: 6, endOnFailure: true });
  });
});
