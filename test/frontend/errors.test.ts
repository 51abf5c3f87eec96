/** Bad input, and good C that cannot become hardware. In each source, `‸` marks where the error must point. */
import { describe, expect, test } from 'vitest';
import { InputError } from '../../compiler/support/diagnostics.js';
import { read } from './read.js';

async function failure(texts: string | readonly string[], top = 'main'): Promise<InputError['diagnostic']> {
  const error: unknown = await read(texts, { top }).catch((thrown: unknown) => thrown);
  if (!(error instanceof InputError)) throw error instanceof Error ? error : new Error('the program was accepted');
  return error.diagnostic;
}

async function expectError(marked: string, words: string): Promise<void> {
  const { message, advice, location } = await failure(marked.replace('‸', ''));
  expect(`${message}; ${advice}`).toContain(words);
  expect(location).toEqual({ file: 'a.c', line: 1, column: marked.indexOf('‸') + 1 });
}

describe('at file scope', () => {
  test.each([
    ['int x‸ int y;', "expected ';'"],
    ['int f(const int ‸&a);', 'a reference is C++'],
    ['‸uint8_t x;', "unknown type name 'uint8_t'; add '#include <stdint.h>'"],
    ['typedef int word; void f(‸wrod *p);', "did you mean 'word'?"],
    ['int main(void) ‸{ return 0;', "this '{' is never closed"],
    ['int x; ‸}', "this '}' closes nothing"],
    ['struct s { int a; } ‸struct t { int b; };', "is a ';' missing"],
    ['‸long char c;', "'long char' is not a type"],
    ['int f(int); char ‸f(int);', "conflicting types for 'f': 'char (int)'"],
    ['int x = 1; int ‸x = 2;', "redefinition of 'x'"],
    ['struct s { int a; char ‸a; };', "duplicate member 'a'"],
    ['struct s { struct s ‸inner; };', "incomplete type 'struct s'"],
    ['struct s { char c : ‸9; };', '1 to 8 bits, not 9'],
    ['int a[‸-1];', 'negative'],
    ['int n; int ‸a[n];', "the length of 'a' must be constant"],
    ['int n; int m = ‸n;', 'must be constant'],
    ['int a[2] = {[‸2] = 1};', "outside the bounds of 'int [2]'"],
    ['‸_Static_assert(sizeof(long) == 8, "LP64");', 'static assertion failed: LP64'],
    ['‸#pragma scalar_storage_order big-endian', 'big-endian storage is not supported'],
    ['_Bool b[] = {‸"x"};', "this string cannot initialise '_Bool []'"],
    ['int a, b, c = &a ‸< &b;', 'must be constant'],
    ['double d = 1.5L ‸* 3;', 'must be constant'],
    ['int n = __builtin_isnan(‸1);', 'expected a floating-point number'],
    ['int x asm(‸y);', 'expected a string'],
    ['int f(void) asm("g"); int main(void) { return ‸f(); }', "the function 'g' is not defined"],
    ['static int f(void) __attribute__((‸weakref("g")));', "the attribute 'weakref' is not supported"],
    ['‸#pragma redefine_extname f g', 'another name'],
    ['‸#pragma weak f = g', 'another name'],
    ['__auto_type ‸x;', "'__auto_type' needs"],
    ['int x = ‸09;', "'09' is not a valid number"],
    ['int x = ‸99999999999999999999;', 'too large for any integer type'],
    ['void f(void) __attribute__((‸constructor));', "the attribute 'constructor' is not supported"],
    ['char ‸a[65 << 20]; int main(void) { return a[0]; }', '64 MiB'],
  ])('%s', expectError);
});

describe('in a function', () => {
  const PRELUDE = 'struct point { int x; } s, *p; int count, a[2]; const int c = 1; int f(int); ';
  test.each([
    ['count = 1‸ count = 2;', "expected ';'"],
    ['count = (1 + ‸);', 'expected an expression'],
    ['return ‸cuont;', "use of undeclared identifier 'cuont'; did you mean 'count'?"],
    ['return p.‸x;', "use '->'"],
    ['return s.‸y;', "no member named 'y' in 'struct point'"],
    ['return s ‸+ 1;', "invalid operands to '+': 'struct point' and 'int'"],
    ['return ‸s;', "cannot convert from 'struct point' to 'int'"],
    ['return ‸*count;', "'int' is not a pointer"],
    ['c ‸= 2;', "cannot assign to 'c', which has type 'const int'"],
    ['a ‸= 0;', 'which is an array'],
    ['if (c && count ‸= 1) {}', "is '==' meant"],
    ['f(1)‸++;', 'not an object'],
    ['‸f(1, 2);', "too many arguments: 'f' takes 1, not 2"],
    ['if (‸s) {}', 'expected a number or a pointer'],
    ['‸break;', 'not in a loop or switch'],
    ['goto ‸ned; end:;', "did you mean 'end'?"],
    ['switch (count) { case 1 ... 3: ‸case 2:; }', 'duplicate case value 2'],
    ['‸_Generic(p, int: 0);', "matches 'struct point *'"],
    ['return ‸f(1);', "the function 'f' is not defined"],
    ['‸printf(p);', 'the format must be a constant string'],
    ['‸printf("%d %d", 1);', 'more conversions than there are arguments'],
    ['return ‸printf("%d", count);', "the result of 'printf' cannot be used"],
  ])('%s', (body, words) => expectError(`${PRELUDE}int main(void) { ${body} }`, words));
});

describe('what hardware cannot do is an error only where it is reached', () => {
  test.each([
    ['‸malloc(4);', 'dynamic memory is not supported'],
    ['‸fopen("f", "r");', 'hardware has no files'],
    ['‸longjmp(0, 1);', 'return an error code'],
    ['‸asm("nop");', 'inline assembly cannot become hardware'],
    ['void *p = ‸&&end; goto *p; end:;', 'computed goto'],
    ['int ‸a[n];', 'variable-length arrays are not supported'],
    ['n = ‸2.0L;', "'long double' is not supported"],
  ])('%s', async (body, words) => {
    await expectError(`int n; int main(void) { ${body} }`, words);
    const plain = body.replace('‸', '');
    const { functions } = await read(`int n; void unused(void) { ${plain} } int main(void) { if (0) { ${plain} } }`);
    expect(functions.map(({ name }) => name)).toEqual(['main']);
  });
});

test('a wrong top function gets a suggestion', async () => {
  const source = 'int filter(void) { return 0; }';
  expect((await failure(source, 'filtre')).advice).toBe("did you mean 'filter'?");
  expect((await failure(source)).advice).toBe('name the top function with --top; there are: filter');
});

test('two definitions name each other', async () => {
  const { message, location, advice } = await failure(['int x = 1;', 'int x = 2;']);
  expect([message, location?.file]).toEqual(["'x' is defined twice", 'b.c']);
  expect(advice).toContain('a.c:1:5');
});
