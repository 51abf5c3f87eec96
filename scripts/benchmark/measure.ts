/** Takes one program through hwcc, and then through the independent tools that were asked for. */
import { mkdirSync } from 'node:fs';
import path from 'node:path';
import { execa, ExecaError } from 'execa';
import { packageFile } from '../../compiler/support/package-files.js';
import type { Figures, Hardware, Result } from './figures.js';
import type { BenchmarkProgram } from './find-programs.js';
import type { ProbeRequest } from './probe.js';

export interface Settings {
  readonly options: ProbeRequest['options'];
  /** The compiled probe, in a snapshot of the compiler. */
  readonly probe: string;
  readonly timeoutSeconds: number;
  readonly gcc: boolean;
  readonly hardware: boolean;
}

/** How scripts/run-with-gcc says that the program did not build. */
const GCC_FAILED = 125;

export async function measure({ name, files }: BenchmarkProgram, folder: string, settings: Settings): Promise<Result> {
  mkdirSync(folder, { recursive: true });
  const request: ProbeRequest = { files, options: settings.options, verilogFile: path.join(folder, 'main.v') };
  const timeout = 1000 * settings.timeoutSeconds;
  let result: Result = { name };
  try {
    const { stdout } = await execa(process.execPath, [settings.probe, JSON.stringify(request)], { timeout });
    const figures = JSON.parse(stdout) as Figures;
    result = { name, ...figures };
    if (settings.gcc) result = { ...result, matchesGcc: await agreesWithGcc(request, figures, timeout) };
    if (settings.hardware) result = { ...result, ...(await measureHardware(request.verilogFile, timeout)) };
    return result;
  } catch (error) {
    return { ...result, error: describeFailure(error) };
  }
}

function describeFailure(error: unknown): string {
  if (!(error instanceof ExecaError)) return String(error);
  const { timedOut, stderr, shortMessage } = error as ExecaError;
  return timedOut ? 'timed out' : (typeof stderr === 'string' && stderr ? stderr : shortMessage).split('\n')[0];
}

async function agreesWithGcc({ files, options }: ProbeRequest, ours: Figures, timeout: number): Promise<boolean> {
  const flags = [
    ...(options.includeDirectories ?? []).map((folder) => `-I${folder}`),
    ...(options.macros ?? []).map(({ text }) => `-D${text}`),
  ];
  const settings = { timeout, reject: false, encoding: 'latin1', stripFinalNewline: false } as const;
  const run = await execa(packageFile('scripts/run-with-gcc'), ['-w', ...flags, ...files], settings);
  if (run.timedOut) throw new Error("gcc's build timed out");
  if (run.exitCode === GCC_FAILED && run.stderr) throw new Error(`gcc failed: ${run.stderr.split('\n')[0]}`);
  return run.exitCode === ours.exitStatus && run.stdout === ours.stdout;
}

async function measureHardware(file: string, timeout: number): Promise<Hardware> {
  const tool = execa({ cwd: path.dirname(file), timeout });
  const name = path.basename(file);
  const yardstick = await tool(packageFile('scripts/measure-hardware'), [name, 'main']);
  const figure = (key: string): number => Number(new RegExp(`\\b${key}=(\\S+)`).exec(yardstick.stdout)?.[1]);
  const lint = await tool('verilator', ['--lint-only', '-Wno-fatal', '--top-module', 'main', name]);
  const inference = await tool('yosys', ['-p', `read_verilog ${name}; hierarchy -top main; proc`]);
  return {
    lut: figure('lut'),
    ff: figure('ff'),
    dsp: figure('dsp'),
    bram18: figure('bram18'),
    pathNs: figure('path_ns'),
    lintWarnings: lint.stderr.match(/^%Warning/gm)?.length ?? 0,
    latches: inference.stdout.match(/^Latch inferred/gm)?.length ?? 0,
  };
}
