import fc from 'fast-check';
import { expect, it } from 'vitest';
import { floatToBits } from '../../compiler/ir/float-operators.js';
import { formatPrint, padText, parseFormat } from '../../compiler/ir/printf.js';
import { unsigned } from '../../compiler/support/bits.js';
import { printedWithGcc } from './gcc.js';

const EDGES = [
  0,
  -0,
  0.5,
  1.5,
  2.5,
  0.125,
  9.5,
  99.95,
  999999.5,
  1e-4,
  0.00009999995,
  1e5,
  1e6,
  1e23,
  5e-324,
  NaN,
  -Infinity,
];

const integer = fc.oneof(fc.bigInt(-2n, 300n), fc.bigInt(0n, 2n ** 64n - 1n)).map((value) => unsigned(value, 64));
const double = fc
  .oneof(
    fc.constantFrom(...EDGES),
    fc.double(),
    fc.integer({ min: -99_999, max: 99_999 }).map((n) => n / 64),
  )
  .map((value) => floatToBits(value, 64));

const call = fc.record({
  flags: fc.subarray([...'-+ #0']),
  width: fc.constantFrom('', '', '1', '9', '30', '*'),
  precision: fc.constantFrom('', '', '.', '.0', '.1', '.2', '.5', '.12', '.17', '.60', '.*'),
  stars: fc.array(fc.bigInt(-12n, 12n), { minLength: 2, maxLength: 2 }),
  value: fc.oneof(
    fc.tuple(fc.constantFrom(...'d i u o x X c p hhd hhx hd hu ld zu lld llu llo jx'.split(' ')), integer),
    fc.tuple(fc.constantFrom(...'f F lf e E g G a A'.split(' ')), double),
  ),
});

it('prints as glibc does', async () => {
  const cases = fc.sample(call, { seed: 1, numRuns: 5000 }).map(({ flags, width, precision, stars, value }) => {
    const [letters, bits] = value;
    const format = `%${flags.join('')}${width}${precision}${letters}`;
    const [piece] = parseFormat(format);
    if (typeof piece === 'string' || piece.letter === 's') throw new Error(`${format} is misread`);
    const counts = stars.slice(0, format.split('*').length - 1);
    const widths = [...counts.map(() => 32), piece.bits];
    const args = [...counts, bits].map((arg, index) => unsigned(arg, widths[index]));
    // On this target a double is passed as the long long with the same bits is.
    const written = [
      `"${format} [${format}]~\\n"`.replace('%', '%%'),
      ...counts,
      `(${piece.bits === 64 ? 'long long' : 'int'})${bits}ULL`,
    ];
    return {
      statement: `printf(${written.join(', ')});`,
      ours: `${format} [${formatPrint([{ ...piece, letter: piece.letter }], args, widths)}]`,
    };
  });
  const printed = await printedWithGcc(
    `#include <stdio.h>\nint main(void) {\n${cases.map((c) => c.statement).join('\n')}\n}`,
  );
  expect([...cases.map(({ ours }) => ours), '']).toEqual(printed.split('~\n'));
});

it('cuts a format into text and conversions', () => {
  expect(parseFormat('a%%b%-5.2s%hhi')).toEqual([
    'a%b',
    { letter: 's', flags: '-', width: 5, precision: 2, bits: 32 },
    { letter: 'd', flags: '', bits: 8 },
  ]);
});

it('pads and cuts a string', () => {
  expect(padText('abc', { flags: '-', width: 5, precision: 2 })).toBe('ab   ');
  expect(padText('abc', { flags: '0', width: 5 })).toBe('  abc');
});

it.each([
  ['100%', "'%' in this format is not a conversion"],
  ['%5y', "'%5y' in this format is not a conversion"],
  ['%n', "'%n' in this format is not supported"],
  ['%ls', "'%ls' in this format is not supported"],
  ['%1$d', 'numbers its argument'],
  ['%9999999999d', 'asks for more than 1000000 characters'],
])('refuses the format %s', (format, message) => {
  expect(() => parseFormat(format)).toThrow(message);
});
