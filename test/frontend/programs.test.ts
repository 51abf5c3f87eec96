/** What C programs compute, in the interpreter. */
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { packageFile } from '../../compiler/support/package-files.js';
import { run, runFiles } from './read.js';

const FOLDER = packageFile('test/frontend/programs');

test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.c')))('%s finds no wrong value', async (name) => {
  expect(await runFiles([`${FOLDER}/${name}`])).toEqual({ result: 0, output: '', warnings: [] });
});

describe('what C leaves undefined has its documented value', () => {
  test.each([
    ['one << 33', 2],
    ['one << -1', -(2 ** 31)],
    ['-8 >> (32 + one)', -4],
    ['((long long)one << 96) >> 32', 1],
    ['7 / zero', -1],
    ['-7 / zero', 1],
    ['7u / zero', -1],
    ['-7 % zero', -7],
    ['least / -one', -(2 ** 31)],
    ['least % -one', 0],
    ['least - one', 2 ** 31 - 1],
    ['(int)(one * 1e30)', 2 ** 31 - 1],
    ['(unsigned)(one * -5.0)', 0],
    ['(int)(0.0 / zero)', 0],
    ['__builtin_clz(zero)', 32],
  ])('%s', async (expression, expected) => {
    const values = 'int zero = 0, one = 1, least = -2147483647 - 1;';
    expect((await run(`${values} int main(void) { return ${expression}; }`)).result).toBe(expected);
    const folded = expression.replace('least', '(-2147483647 - 1)').replace('zero', '0').replace('one', '1');
    expect((await run(`int value = ${folded}; int main(void) { return value; }`)).result).toBe(expected);
  });
});

describe('printing', () => {
  test.each([
    ['printf("%d %hhu %016llx %c|%5.2f", -1, 257, 255ULL, 65, 1.5f)', '-1 1 00000000000000ff A| 1.50'],
    ['printf("[%s] [%5s] [%-5s] [%.1s]", text, text, text, text)', '[ab] [   ab] [ab   ] [a]'],
    ['printf("[%*s] [%*.*s] [%1s]", -4, text, 3, 1, "xyz", text)', '[ab  ] [  x] [ab]'],
    ['printf("[%4s] [%*d]", "c" "d", 3, 7)', '[  cd] [  7]'],
    ['printf(*text ? "yes %d" : "no %d", ({ int n = 0; while (text[n]) n++; n; }))', 'yes 2'],
    ['static const char format[] = "%x"; printf(format, 255)', 'ff'],
    ['puts(text); putchar(putchar(321) + 1)', 'ab\nAB'],
    ['*text && printf("a"); fprintf(stdout, "%d", 1); fputs(text, stdout); fflush(stdout)', 'a1ab'],
    ['fflush((puts(text), stdout))', 'ab\n'],
  ])('%s', async (statements, output) => {
    const source = `#include <stdio.h>\nchar text[] = "ab"; int main(void) { ${statements}; }`;
    expect(await run(source)).toEqual({ result: 0, output, warnings: [] });
  });
});

describe('traps', () => {
  test.each([
    ['exit(3)', 'exit 3'],
    ['abort()', 'abort 0'],
    ['assert(1); assert(0)', 'assert 0'],
  ])('%s', async (statement, result) => {
    const source = `#include <assert.h>\n#include <stdlib.h>\nvoid f(void) { ${statement}; } int main(void) { f(); return 1; }`;
    expect((await run(source)).result).toBe(result);
  });
});

describe('a variable without a value reads as zero, with a warning', () => {
  test.each([
    ['int x; if (no) x = 1;\nreturn x;', 0, ["2: 'x' is read before it has a value"]],
    ['int x; if (!no) x = 1;\nreturn x;', 1, []],
    ['goto over; int x; x = 5; over:\nreturn x;', 0, ["2: 'x' is read before it has a value"]],
    ['for (int i = 0;; i++) { int x; if (i)\nreturn x; x = 5; }', 0, ["2: 'x' is read before it has a value"]],
  ])('%s', async (body, result, warnings) => {
    expect(await run(`int no; int main(void) { ${body} }`)).toEqual({ result, output: '', warnings });
  });
});

describe('linking', () => {
  test('statics of one name stay apart, and externs meet', async () => {
    const { result } = await run([
      'static int n = 1; extern int table[]; int shared; int get(void); int main(void) { shared = 4; return get() + n + table[1]; }',
      'static int n = 20; int table[] = {0, 300}; int shared; int get(void) { return n + 1000 * shared; }',
    ]);
    expect(result).toBe(4321);
  });

  test('names meet by what they are in assembly', async () => {
    const texts = [
      'int x asm("y") = 1; int say(int) asm("putchar"), get(void); int main(void) { say(65); return x + get(); }',
      'extern int y; int x = 20; int get(void) { return x + 300 * y; }',
    ];
    expect(await run(texts)).toEqual({ result: 321, output: 'A', warnings: [] });
  });

  test("the user's definition wins over the library's, an intrinsic and a weak one", async () => {
    const { result } = await run([
      '__attribute__((weak)) int f(void) { return 0; } int abs(int), putchar(int); int main(void) { return abs(1) + putchar(1) + f(); }',
      'int abs(int x) { return 1; } int putchar(int c) { return 20; } int f(void) { return 300; }',
    ]);
    expect(result).toBe(321);
  });

  test("within the library, a name never means the user's definition", async () => {
    const { result } = await run(
      'long lround(double); int isalpha(int), round = 10; int islower(int c) { return 0; } int main(void) { return round * lround(2.6) + isalpha(65) + islower(97); }',
    );
    expect(result).toBe(31);
  });

  test('a call without a declaration is fitted to the definition', async () => {
    expect(await run('main() { return narrow(300) + strlen("abc"); } narrow(c) char c; { return c; }')).toEqual({
      result: 47,
      output: '',
      warnings: [
        "1: implicit declaration of the function 'narrow'",
        "1: implicit declaration of the function 'strlen'",
      ],
    });
  });
});
