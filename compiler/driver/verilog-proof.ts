/** The optional last step, `verilog`: the emitted text is read back and proved against the bound machines. */
import type { System } from '../fsmd/fsmd.js';
import type { Legend } from '../fsmd/legend.js';
import { InputError } from '../support/diagnostics.js';
import type { Context } from './context.js';
import type { CompileOptions } from './options.js';
import type { Report, StepRecord } from './report.js';

const PASS = 'verilog';

export function checkVerilogRequest({ validate, validateRtl }: CompileOptions): void {
  if (validateRtl && validate === false)
    throw new InputError('the Verilog cannot be proved while validation is off', undefined, 'leave out --no-validate');
}

/** It stops at the first function without a proof, since the others would often only repeat the reason. */
export async function proveVerilog(bound: System, verilog: string, legend: Legend, { ledger }: Context): Promise<void> {
  if (bound.objects.some(({ parameter }) => parameter !== undefined)) {
    const reason = "the proof does not cover the RAM ports of '#pragma HLS interface'";
    await ledger.admits({ pass: PASS, function: bound.top, ifUnproved: 'keep' }, () => ({
      verdict: 'unknown',
      reason,
    }));
    return;
  }
  const { VerilogValidator } = await import('../validate/rtl/index.js');
  const validator = new VerilogValidator(bound, verilog, legend);
  for (const name of validator.functions) {
    await ledger.admits({ pass: PASS, function: name, ifUnproved: 'keep' }, () => validator.validate(name));
    if (ledger.records.at(-1)?.verdict !== 'proved') return;
  }
}

export function provedTo(records: readonly StepRecord[]): Report['provedTo'] {
  const steps = records.filter(({ pass }) => pass === PASS);
  return steps.length > 0 && steps.every(({ verdict }) => verdict === 'proved') ? 'verilog' : 'netlist';
}
