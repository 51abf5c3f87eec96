/** The outcome of calls of the top function, for `run` and `sim`. */
import type { CallResult, CValue, Mismatch } from '../sim/index.js';
import { InputError } from '../support/diagnostics.js';
import type { RunFlags } from './flags.js';
import type { Invocation } from './invocation.js';
import { plural } from './terminal.js';

export const SIMULATOR_NAMES = { icarus: 'Icarus', verilator: 'Verilator' };

const MOST_CALLS_SHOWN = 20;
const LONGEST_VALUE_SHOWN = 200;

type Call = CallResult & { readonly cycles?: number };

export function describeCalls(top: string, calls: readonly Call[]): string[] {
  const lines = calls.slice(0, MOST_CALLS_SHOWN).flatMap((call, position) => {
    const label = calls.length > 1 ? `call ${position + 1}: ` : '';
    const duration = call.cycles === undefined ? '' : ` after ${plural(call.cycles, 'cycle')}`;
    const buffers = Object.entries({ ...call.args, ...call.globals, ...call.ownGlobals });
    return [
      `${label}${top} ${describeOutcome(call)}${duration}`,
      ...buffers.map(([name, value]) => `  ${name} = ${describeValue(value)}`),
    ];
  });
  const hidden = calls.length - MOST_CALLS_SHOWN;
  return hidden > 0 ? [...lines, `and ${plural(hidden, 'more call')}; --json gives them all`] : lines;
}

export function reportMismatch({ call, message }: Mismatch, invocation: Invocation): void {
  invocation.report({ severity: 'error', message: `call ${call + 1}: ${message}` });
}

export function traceFile({ trace, traceOnly }: RunFlags): string | undefined {
  if (trace === undefined && traceOnly) throw new InputError('--trace-only needs --trace FILE');
  return trace;
}

function describeOutcome({ returnValue, trap }: Call): string {
  if (trap) return `trapped with ${trap.kind} (code ${trap.code})`;
  return returnValue === undefined ? 'returned' : `returned ${describeValue(returnValue)}`;
}

function describeValue(value: CValue): string {
  const text = JSON.stringify(value).replaceAll('"', '').replace(/[,:]/g, '$& ');
  return text.length > LONGEST_VALUE_SHOWN ? `${text.slice(0, LONGEST_VALUE_SHOWN)}…` : text;
}
