/** A `print` as simulation-only statements: `$write` for text, and tasks of runtime-ip/rtl/printer.v for conversions. */
import type { Print } from '../ir/instruction.js';
import { type Operand } from '../ir/operand.js';
import type { Conversion } from '../ir/print-format.js';
import { signed } from '../support/bits.js';
import { literal } from './expressions.js';
import type { Scope } from './scope.js';

/** In the order of the bits of the tasks' `flags`, highest first. */
const FLAGS = '-+ #0';
const LONGEST_STRING = 60;

export function needsPrinter({ format }: Print): boolean {
  return format.some((piece) => typeof piece !== 'string');
}

/** `printer` is the name of the module's instance of the printer. */
export function printStatements({ format, args }: Print, printer: string, scope: Scope): string[] {
  let next = 0;
  const field = (given: Conversion['width'], absent: number): string =>
    given === '*' ? scope.text(args[next++]) : `${given ?? absent}`;
  return format.flatMap((piece) => {
    if (typeof piece === 'string') return textStatements(piece);
    const flags = [...FLAGS].map((flag) => Number(piece.flags.includes(flag))).join('');
    const layout = [`"${piece.letter}"`, `5'b${flags}`, field(piece.width, 0), field(piece.precision, -1)];
    const task = /[aefg]/i.test(piece.letter) ? 'print_float' : 'print_integer';
    return `${printer}.${task}(${layout.join(', ')}, ${widened(args[next++], piece.letter === 'd', scope)});`;
  });
}

function widened(net: Operand, isSigned: boolean, scope: Scope): string {
  if (net.kind === 'constant')
    return literal(BigInt.asUintN(64, isSigned ? signed(net.value, net.width) : net.value), 64);
  const text = scope.text(net);
  if (net.width === 64) return text;
  return isSigned
    ? `{{${64 - net.width}{${text}[${net.width - 1}]}}, ${text}}`
    : `{${literal(0, 64 - net.width)}, ${text}}`;
}

/** Simulators differ on what a string may hold, so any unusual byte is written by its number. */
function textStatements(text: string): string[] {
  const runs = text.match(new RegExp(`[ -_a-~\\n\\t]{1,${LONGEST_STRING}}|[^]`, 'g')) ?? [];
  return runs.map((run) =>
    /^[ -_a-~\n\t]/.test(run)
      ? `$write(${JSON.stringify(run).replaceAll('%', '%%')});`
      : `$write("%c", 8'd${run.charCodeAt(0)});`,
  );
}
