/** Plants a bug in the Verilog of a design, to see what `hwcc diff` makes of it. */
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { compileAndSimulate, runProgram, type SimulateOptions } from '../../compiler/sim/index.js';
import { diffFiles, type DiffReport } from '../../compiler/trace/diff/index.js';

export interface Bug {
  readonly what: string;
  readonly find: RegExp;
  readonly replacement: string;
  /** The line of the C whose access it spoils first. */
  readonly line: number;
}

export const KERNEL_BUGS: Readonly<Record<string, Bug>> = {
  editdist: { what: 'an insertion costs 2', find: /(_insert = \S+ \+ \d+'d)1;/, replacement: '$12;', line: 34 },
  fir: { what: 'no rounding', find: /(?<head>_acc_\d+ <= \d+'h)4000;/, replacement: '$<head>0;', line: 26 },
  gcd: {
    what: 'one write is lost',
    find: /assign divisor_a_write = ([^;]+);/,
    replacement: 'assign divisor_a_write = ($1) & divisor_a_address != 137;',
    line: 32,
  },
  histogram: {
    what: "a RAM's bypass is cut",
    find: /(assign bins_\w_forward =)[^;]+/,
    replacement: '$1 0',
    line: 26,
  },
  sobel: { what: 'saturates at 254', find: /(\? 8'd)255( .*sobel\.c:35)/, replacement: '$1254$2', line: 35 },
};

interface Outcome {
  /** Of the C's trace beside that of the sound Verilog, and beside that with the bug. */
  readonly sound: DiffReport;
  readonly faulty: DiffReport;
  /** What `sim` said of the bug unasked. */
  readonly unasked?: DiffReport;
  /** The first write of the sound Verilog that the faulty one does not repeat. */
  readonly truth: { readonly value: bigint; readonly cycle: number };
}

export async function plant(
  { find, replacement }: Pick<Bug, 'find' | 'replacement'>,
  file: string,
  folder: string,
  given: SimulateOptions = {},
): Promise<Outcome> {
  const options = { validate: false, simulator: 'icarus', ...given } as const;
  const [c, sound, faulty, verilog] = ['c.trace', 'sound.trace', 'faulty.trace', 'faulty.v'].map((name) =>
    path.join(folder, name),
  );
  await runProgram([file], { ...options, trace: c });
  const { compilation } = await compileAndSimulate([file], { ...options, trace: sound });
  if (!find.test(compilation.verilog)) throw new Error(`the Verilog of ${file} has nothing like ${String(find)}`);
  writeFileSync(verilog, compilation.verilog.replace(find, replacement));
  const { diff } = await compileAndSimulate([file], { ...options, verilog, trace: faulty, locate: true });
  return { sound: diffFiles([c, sound]), faulty: diffFiles([c, faulty]), unasked: diff, truth: parting(sound, faulty) };
}

/** The two run in step until they part, so their text tells where, without any of the methods under test. */
function parting(...traces: string[]): Outcome['truth'] {
  const [sound, faulty] = traces.map((file) => readFileSync(file, 'utf8').match(/^w .*/gm) ?? []);
  const line = sound.find((text, at) => text !== faulty[at]);
  if (line === undefined) throw new Error('the bug changes no write');
  const [, , , value, , cycle] = line.split(' ');
  return { value: BigInt(`0x${value}`), cycle: Number(cycle) };
}
