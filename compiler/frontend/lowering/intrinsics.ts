/** Functions of the C library that are not calls in hardware: printing, ending the program, and block operations. */
import { constant, type Operand } from '../../ir/operand.js';
import { parseFormat } from '../../ir/printf.js';
import type { TrapReason } from '../../ir/program.js';
import type { Expression } from '../typing/tree.js';
import { INT } from '../typing/types.js';
import { lowerMemcpy, lowerMemset } from './block-operations.js';
import type { Lowerer } from './lowerer.js';
import { lowerPrint, lowerPrintf } from './printing.js';

interface Intrinsic {
  /** The least number of arguments. */
  readonly arity: number;
  /** Gives 32 bits, or nothing where the result is not known. */
  readonly lower: (lowerer: Lowerer, args: readonly Expression[]) => Operand | undefined;
}

const ZERO = constant(0, 32);

function trap(reason: TrapReason, arity = 0): Intrinsic {
  const lower: Intrinsic['lower'] = (lowerer, args) => {
    const code = arity > 0 ? lowerer.out.resize(lowerer.value(args[0]), 32) : ZERO;
    lowerer.out.finish({ kind: 'trap', reason, code });
    return ZERO;
  };
  return { arity, lower };
}

const printf: Intrinsic = { arity: 1, lower: (lowerer, [format, ...args]) => void lowerPrintf(lowerer, format, args) };

function printText(format: string): Intrinsic {
  const lower: Intrinsic['lower'] = (lowerer, [text]) => {
    lowerPrint(lowerer, parseFormat(format), [text]);
    return constant(1, 32);
  };
  return { arity: 1, lower };
}

const putchar: Intrinsic = {
  arity: 1,
  lower: (lowerer, [character]) => {
    const code = lowerer.evaluated(character);
    lowerPrint(lowerer, parseFormat('%c'), [code]);
    return lowerer.out.binary('and', lowerer.out.resize(lowerer.value(code), 32), 0xff);
  },
};

const fflush: Intrinsic = {
  arity: 1,
  lower: (lowerer, [stream]) => {
    lowerer.effect(stream);
    return ZERO;
  },
};

function streamName(stream: Expression): string | undefined {
  if (stream.kind === 'convert') return streamName(stream.operand);
  return stream.kind === 'read' && stream.place.kind === 'entity' ? stream.place.entity.name : undefined;
}

/** `plain`, with one more argument at `position` that names a standard stream. */
function onStream(position: number, plain: Intrinsic): Intrinsic {
  const lower: Intrinsic['lower'] = (lowerer, args) => {
    const [stream, others] = [streamName(args[position]), args.toSpliced(position, 1)];
    if (stream === 'stdout') return plain.lower(lowerer, others);
    if (stream !== 'stderr') return lowerer.refuse(INT, 'hardware has no files', "print to 'stdout'");
    lowerer.warn("text for 'stderr' is not printed", "print to 'stdout' to see it in simulation");
    for (const arg of others.toReversed()) lowerer.effect(arg);
    return undefined;
  };
  return { arity: plain.arity + 1, lower };
}

const INTRINSICS = new Map<string, Intrinsic>(
  Object.entries({
    printf,
    putchar,
    puts: printText('%s\n'),
    fprintf: onStream(0, printf),
    fputs: onStream(1, printText('%s')),
    fputc: onStream(1, putchar),
    putc: onStream(1, putchar),
    fflush,
    exit: trap('exit', 1),
    _exit: trap('exit', 1),
    _Exit: trap('exit', 1),
    abort: trap('abort'),
    __builtin_trap: trap('abort'),
    __builtin_unreachable: trap('abort'),
    __builtin_assert_fail: trap('assert'),
    memset: { arity: 3, lower: lowerMemset },
    memcpy: { arity: 3, lower: (lowerer, args) => lowerMemcpy(lowerer, args, false) },
    memmove: { arity: 3, lower: (lowerer, args) => lowerMemcpy(lowerer, args, true) },
  } satisfies Record<string, Intrinsic>),
);

export function intrinsicNamed(name: string): Intrinsic | undefined {
  return INTRINSICS.get(name) ?? INTRINSICS.get(name.replace(/^__builtin_/, ''));
}
