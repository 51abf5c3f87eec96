/** The error for a name that is used and never defined, with what to do about the usual suspects. */
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { suggestName } from '../suggest.js';
import { intrinsicNamed } from './intrinsics.js';

const SUSPECTS: readonly (readonly [RegExp, string, string])[] = [
  [
    /^(malloc|calloc|realloc|free|aligned_alloc|posix_memalign|strn?dup|alloca)$/,
    'dynamic memory is not supported',
    'use a static array of the largest size needed',
  ],
  [
    /^(f(re)?open|fclose|fread|fwrite|fseek|ftell|rewind|feof|ferror|tmpfile|remove|rename|perror|setv?buf|std(in|out|err))$/,
    'hardware has no files',
    'pass the data through a pointer parameter of the top function',
  ],
  [
    /^(f?scanf|getchar|f?getc|f?gets|ungetc)$/,
    'hardware has no standard input',
    'pass the data as parameters of the top function',
  ],
  [/^_?(sig)?(setjmp|longjmp)$/, 'hardware has no call stack to unwind', 'return an error code instead'],
  [
    /^(system|getenv|atexit|signal|raise|time|clock|gettimeofday|u?sleep|fork|pthread_\w+)$/,
    'hardware has no operating system',
    'leave this call to the software around the design',
  ],
  [/^vf?printf$/, 'formats for printing are read at compile time', "call 'vsnprintf', and print the text with '%s'"],
  [/^v?sscanf$/, 'it is not in the library', "parse the text with 'strtol'"],
];

/** Nothing for a name that the C library does not reserve. */
export function unavailable(name: string, location?: SourceLocation): InputError | undefined {
  const suspect = SUSPECTS.find(([pattern]) => pattern.test(name.replace(/^__builtin_/, '')));
  if (suspect) return new InputError(`'${name}' cannot be used: ${suspect[1]}`, location, suspect[2]);
  if (intrinsicNamed(name))
    return new InputError(`cannot take the address of '${name}'`, location, 'wrap it in a function of your own');
  return name.startsWith('__builtin_')
    ? new InputError(`'${name}' is not supported`, location, 'write it in plain C')
    : undefined;
}

export function undefinedFunction(
  name: string,
  location: SourceLocation | undefined,
  defined: readonly string[],
): InputError {
  const advice = suggestName(name, defined) ?? 'define it, or name the file that does on the command line';
  return new InputError(`the function '${name}' is not defined`, location, advice);
}
