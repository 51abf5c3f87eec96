/** Compiles small programs without the earlier proofs, and asks the validator about their Verilog or a changed text. */
import { type Compilation, compileDesign } from '../../compiler/driver/compile.js';
import type { CompileOptions } from '../../compiler/driver/options.js';
import { VerilogValidator } from '../../compiler/validate/rtl/index.js';

/** Two modules that share a RAM, byte enables, a forwarded word, a trap, both kinds of unit, and a pipeline that stalls. */
export const EVERYTHING = `
  #include <stdlib.h>
  int table[16] = { 1, 2, 3 };
  unsigned char calls = 5;
  extern short device[4];
  __attribute__((noinline)) int g(int a, int b) {
    table[a & 15] = b;
    calls++;
    if (b == 7) abort();
    return a / b;
  }
  long long f(int *p, int n, long long z) {
    for (int i = 0; i < n; i++) table[p[i] & 15] += i;
    ((char *)table)[n & 63] = 3;
    int r = g(n, table[2]) + g(table[n & 15], device[1]);
    device[2] = r;
    return z * z + r + calls;
  }`;

export function build(source: string, options: CompileOptions = {}): Promise<Compilation> {
  return compileDesign(['f.c'], { top: 'f', sources: new Map([['f.c', source]]), validate: false, ...options });
}

/** `proved`, or the first reason why not. */
export async function verdictOf({ bound, verilog, legend }: Compilation): Promise<string> {
  const validator = new VerilogValidator(bound, verilog, legend);
  for (const name of validator.functions) {
    const outcome = await validator.validate(name);
    if (outcome.verdict !== 'proved') return outcome.reason;
  }
  return 'proved';
}

export function planted(design: Compilation, right: string | RegExp, wrong: string): Compilation {
  const verilog = design.verilog.replace(right, wrong);
  if (verilog === design.verilog) throw new Error(`the Verilog has no ${right}`);
  return { ...design, verilog };
}
