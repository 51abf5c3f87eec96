/**
 * The macros that exist before the first line: gcc's for a 32-bit little-endian target, without those that name a
 * processor or a system, which would only steer programs toward assembly language. The date and time are fixed.
 */
import { basename } from 'node:path';
import { InputError } from '../../support/diagnostics.js';
import type { MacroTable } from './expander.js';
import { lexeme, tokenize, type Lexeme } from './lexer.js';
import { macroName, parseDefinition, type Macro } from './macro.js';
import { quote } from './substitute.js';
import type { MacroFlag } from './token.js';

/** Operators of `#if` that take a name, with the names for which they give 1. */
export const FEATURE_TESTS: ReadonlyMap<string, RegExp> = new Map([
  [
    '__has_attribute',
    /^(__)?(aligned|packed|(always_|no)inline|noreturn|unused|used|const|pure|fallthrough|hwcall)(__)?$/,
  ],
  [
    '__has_builtin',
    /^__builtin_((clz|ctz|clrsb|ffs|parity|popcount)l{0,2}|bswap(16|32|64)|(add|sub|mul)_overflow|expect|offsetof|unreachable)$/,
  ],
]);

const FIXED = `
  __HWCC__=1; __STDC__=1; __STDC_VERSION__=201112L; __STDC_HOSTED__=1; __STDC_UTF_16__=1; __STDC_UTF_32__=1;
  __STDC_NO_ATOMICS__=1; __STDC_NO_COMPLEX__=1; __STDC_NO_THREADS__=1; __STDC_NO_VLA__=1;
  __GNUC__=12; __GNUC_MINOR__=2; __GNUC_PATCHLEVEL__=0; __GNUC_STDC_INLINE__=1; __VERSION__="hwcc";
  __DATE__="Jan  1 1970"; __TIME__="00:00:00"; __TIMESTAMP__="Thu Jan  1 00:00:00 1970";
  __ORDER_LITTLE_ENDIAN__=1234; __ORDER_BIG_ENDIAN__=4321; __ORDER_PDP_ENDIAN__=3412;
  __BYTE_ORDER__=__ORDER_LITTLE_ENDIAN__; __FLOAT_WORD_ORDER__=__ORDER_LITTLE_ENDIAN__;
  _ILP32=1; __ILP32__=1; __CHAR_BIT__=8; __BIGGEST_ALIGNMENT__=16; __USER_LABEL_PREFIX__=;
  __SIZEOF_SHORT__=2; __SIZEOF_INT__=4; __SIZEOF_LONG__=4; __SIZEOF_LONG_LONG__=8; __SIZEOF_POINTER__=4;
  __SIZEOF_SIZE_T__=4; __SIZEOF_PTRDIFF_T__=4; __SIZEOF_WCHAR_T__=4; __SIZEOF_FLOAT__=4; __SIZEOF_DOUBLE__=8;
  __SCHAR_WIDTH__=8; __SHRT_WIDTH__=16; __INT_WIDTH__=32; __LONG_WIDTH__=32; __LONG_LONG_WIDTH__=64;
  __SIZE_WIDTH__=32; __PTRDIFF_WIDTH__=32; __INTPTR_WIDTH__=32; __INTMAX_WIDTH__=64; __WCHAR_WIDTH__=32;
  __SCHAR_MAX__=0x7f; __SHRT_MAX__=0x7fff; __INT_MAX__=0x7fffffff; __LONG_MAX__=0x7fffffffL;
  __LONG_LONG_MAX__=0x7fffffffffffffffLL; __CHAR16_TYPE__=short unsigned int; __CHAR32_TYPE__=unsigned int;
  __FLT_EVAL_METHOD__=0; __FLT_RADIX__=2; __FLT_MANT_DIG__=24; __FLT_DIG__=6; __DBL_MANT_DIG__=53; __DBL_DIG__=15;
  __FLT_MIN_EXP__=(-125); __FLT_MAX_EXP__=128; __FLT_MIN_10_EXP__=(-37); __FLT_MAX_10_EXP__=38; __FLT_DECIMAL_DIG__=9;
  __DBL_MIN_EXP__=(-1021); __DBL_MAX_EXP__=1024; __DBL_MIN_10_EXP__=(-307); __DBL_MAX_10_EXP__=308; __DBL_DECIMAL_DIG__=17;
  __FLT_HAS_DENORM__=1; __FLT_HAS_INFINITY__=1; __FLT_HAS_QUIET_NAN__=1;
  __DBL_HAS_DENORM__=1; __DBL_HAS_INFINITY__=1; __DBL_HAS_QUIET_NAN__=1;
  __FLT_MAX__=3.40282346638528859812e+38F; __FLT_MIN__=1.17549435082228750797e-38F;
  __FLT_EPSILON__=1.1920928955078125e-7F; __FLT_DENORM_MIN__=1.40129846432481707092e-45F;
  __DBL_MAX__=1.79769313486231570815e+308; __DBL_MIN__=2.22507385850720138309e-308;
  __DBL_EPSILON__=2.22044604925031308085e-16; __DBL_DENORM_MIN__=4.94065645841246544177e-324`;

/** A type, its greatest value, and each X for which these are `__X_TYPE__` and `__X_MAX__`. */
const INTEGER_TYPES = [
  ['signed char', '0x7f', 'INT8 INT_LEAST8 INT_FAST8'],
  ['unsigned char', '0xff', 'UINT8 UINT_LEAST8 UINT_FAST8'],
  ['short int', '0x7fff', 'INT16 INT_LEAST16'],
  ['short unsigned int', '0xffff', 'UINT16 UINT_LEAST16'],
  ['int', '0x7fffffff', 'INT32 INT_LEAST32 INT_FAST16 INT_FAST32 INTPTR PTRDIFF'],
  ['unsigned int', '0xffffffffU', 'UINT32 UINT_LEAST32 UINT_FAST16 UINT_FAST32 UINTPTR SIZE WINT'],
  ['long int', '0x7fffffffL', 'WCHAR'],
  ['long long int', '0x7fffffffffffffffLL', 'INT64 INT_LEAST64 INT_FAST64 INTMAX'],
  ['long long unsigned int', '0xffffffffffffffffULL', 'UINT64 UINT_LEAST64 UINT_FAST64 UINTMAX'],
];

const CONSTANTS: readonly (readonly [string, Macro])[] = [
  ...FIXED.split(';'),
  ...INTEGER_TYPES.flatMap(([type, greatest, names]) =>
    names.split(' ').flatMap((name) => [`__${name}_TYPE__=${type}`, `__${name}_MAX__=${greatest}`]),
  ),
].map((text) => definitionOf(text, '<built-in>'));

function definitionOf(flag: string, file: string): [string, Macro] {
  const location = { file, line: 1, column: 1 };
  const tokens = tokenize(flag.includes('=') ? flag.replace('=', ' ') : `${flag} 1`, location);
  return [macroName(tokens, lexeme('identifier', 'define', location)), parseDefinition(tokens)];
}

export function predefine({ definitions }: MacroTable, mainFile: string, includeDepth: () => number): void {
  for (const [name, macro] of CONSTANTS) definitions.set(name, macro);
  let counter = 0;
  const computed: Record<string, (use: Lexeme) => string | number> = {
    __FILE__: ({ location }) => location.file,
    __FILE_NAME__: ({ location }) => basename(location.file),
    __BASE_FILE__: () => mainFile,
    __LINE__: ({ location }) => location.line,
    __COUNTER__: () => counter++,
    __INCLUDE_LEVEL__: includeDepth,
  };
  for (const [name, valueAt] of Object.entries(computed)) {
    const compute = (use: Lexeme): Lexeme => {
      const value = valueAt(use);
      if (typeof value === 'string') return lexeme('string', quote(value), use.location);
      return lexeme('number', String(value), use.location);
    };
    definitions.set(name, { kind: 'computed', compute });
  }
  // These count as defined, but only `#if` gives them a meaning.
  for (const name of ['__has_include', '__has_include_next', ...FEATURE_TESTS.keys()]) {
    definitions.set(name, { kind: 'computed', compute: (use) => use });
  }
}

export function applyFlag({ definitions }: MacroTable, { kind, text }: MacroFlag): void {
  if (!/^\s*[\p{ID_Start}_$]/u.test(text)) {
    throw new InputError(`${kind === 'define' ? '-D' : '-U'} needs the name of a macro, not '${text}'`);
  }
  const [name, macro] = definitionOf(text, '<command line>');
  if (kind === 'define') definitions.set(name, macro);
  else definitions.delete(name);
}
