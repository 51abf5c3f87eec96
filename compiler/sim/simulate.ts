/** Replays a recording of the C on the Verilog, and says whether the two agree; if not, which step parted them. */
import type { Compilation } from '../driver/compile.js';
import { BudgetError, ToolError, type Warn } from '../support/diagnostics.js';
import type { DiffReport } from '../trace/diff/index.js';
import { runBench, type Bench } from './bench/run-bench.js';
import { fasterSimulator, type Simulator } from './bench/simulators.js';
import type { Transcript } from './bench/transcript.js';
import { discrepancy, globalsDiscrepancy } from './compare.js';
import type { RunOptions } from './record.js';
import { Profiler, type StateCycles } from './profile.js';
import type { Recording } from './recording.js';
import { firstDifferingStage, replayOnSystem } from './replay-stage.js';
import { callResult, printedBytes, type Mismatch, type SimulationResult } from './results.js';
import { locateDifference, monitorFor } from './tracing.js';

export interface BenchOptions extends Pick<RunOptions, 'trace' | 'traceOnly'> {
  /** `auto`, the default, takes the one that should finish first. */
  readonly simulator?: Simulator | 'auto';
  /** Where to write the waves. */
  readonly vcd?: string;
  /** For each call. */
  readonly maxCycles?: number;
  /** Outside memory makes each request wait a random number of cycles up to this. The default is 0. */
  readonly waitStates?: number;
  readonly seed?: number;
  /** Count the cycles of each state, and charge them to lines of the C. */
  readonly profile?: boolean;
  /** After a mismatch, trace both sides and look for the first wrong access. */
  readonly locate?: boolean;
  readonly warn?: Warn;
  readonly onOutput?: (bytes: Uint8Array) => void;
}

export interface Simulation {
  readonly result: SimulationResult;
  readonly simulator: Simulator;
  /** Present with a profile. */
  readonly stateCycles?: StateCycles;
  readonly diff?: DiffReport;
}

export const DEFAULT_MAX_CYCLES = 100_000_000;

/** No state of a netlist lasts longer than this, wait states apart; a design that takes more has hung. */
const MOST_CYCLES_PER_STATE = 300;

/** A simulation that is forecast to take more than `mostSeconds` is not begun. */
export async function simulateDesign(
  compilation: Compilation,
  recording: Recording,
  options: BenchOptions = {},
  mostSeconds = Infinity,
): Promise<Simulation> {
  const { maxCycles = DEFAULT_MAX_CYCLES, waitStates = 0, seed = 1, vcd, trace, traceOnly } = options;
  const { verilog, top, cluster, stages, optimised } = compilation;
  const netlist = stages.at(-1)?.system();
  const states = netlist ? replayOnSystem(netlist, recording, maxCycles) : [];
  const cycleLimits = recording.calls.map((_, position) =>
    Math.min(maxCycles, (states.at(position) ?? Infinity) * MOST_CYCLES_PER_STATE * (1 + waitStates)),
  );
  const expectedCycles = recording.calls.reduce(
    (sum, { steps }, position) => sum + Math.min(maxCycles, states.at(position) ?? steps),
    0,
  );
  const { seconds } = fasterSimulator(expectedCycles, verilog);
  if (seconds > mostSeconds) throw new BudgetError(`the simulation would take about ${Math.ceil(seconds)} s`);
  const bench = {
    verilog,
    top,
    cluster,
    objects: optimised.objects,
    recording,
    cycleLimits,
    expectedCycles,
    waitStates,
    seed,
    vcd,
    trace: trace === undefined ? undefined : { ...monitorFor(compilation, recording, traceOnly), file: trace },
  };
  const profiler = options.profile ? new Profiler(compilation) : undefined;
  const { transcript, simulator } = await runOnSimulator({ ...bench, counted: profiler?.conditions }, options);

  const { calls, stop } = transcript;
  const texts = [...calls, ...(stop && calls.length < recording.calls.length ? [stop] : [])].map(({ text }) => text);
  const printed = printedBytes(recording, texts);
  options.onOutput?.(printed);
  const failure = firstFailure(transcript, bench, maxCycles);
  const { profile, stateCycles } = profiler?.read(transcript) ?? {};
  const result = {
    calls: calls.map((call, position) => ({
      ...callResult(recording, recording.calls[position], call),
      cycles: call.cycles,
    })),
    stdout: Buffer.from(printed).toString(),
    matches: !failure,
    ...(profile && { profile }),
    ...(failure && { mismatch: blame(failure, compilation, recording, maxCycles) }),
  };
  const diff =
    failure && options.locate
      ? await locateDifference(compilation, bench, simulator, failure.call, options.warn)
      : undefined;
  return { result, simulator, stateCycles, diff };
}

/** Under `auto`, the slower simulator stands in where the faster is missing or fails. */
async function runOnSimulator(
  bench: Bench,
  { simulator = 'auto', warn }: BenchOptions,
): Promise<{ transcript: Transcript; simulator: Simulator }> {
  if (bench.recording.calls.some(({ text }) => text.includes('\0'))) {
    if (simulator === 'verilator')
      throw new ToolError('Verilator cannot print the zero bytes that this program prints; use Icarus');
    return { transcript: await runBench(bench, 'icarus'), simulator: 'icarus' };
  }
  const first = simulator === 'auto' ? fasterSimulator(bench.expectedCycles, bench.verilog).simulator : simulator;
  try {
    return { transcript: await runBench(bench, first), simulator: first };
  } catch (error) {
    if (simulator !== 'auto' || !(error instanceof ToolError)) throw error;
    const second = first === 'icarus' ? 'verilator' : 'icarus';
    if (second === 'icarus')
      warn?.({ severity: 'warning', message: `this long run falls back on Icarus: ${error.message}` });
    const transcript = await runBench(bench, second).catch((again: unknown) => {
      throw again instanceof ToolError && first === 'icarus' ? error : again;
    });
    return { transcript, simulator: second };
  }
}

function firstFailure(
  { calls, stop }: Transcript,
  { recording, cycleLimits }: Bench,
  maxCycles: number,
): Mismatch | undefined {
  for (const [call, replay] of calls.entries()) {
    const recorded = recording.calls[call];
    const message =
      discrepancy(replay, recorded, recording.signature.result) ??
      globalsDiscrepancy(replay, recorded, recording.shownGlobals);
    if (message) return { call, message };
  }
  if (!stop) return undefined;
  const call = Math.min(calls.length, recording.calls.length - 1);
  if (stop.kind === 'fault') return { call, message: stop.fault };
  const running = `is still running after ${cycleLimits[call].toLocaleString('en')} cycles`;
  if (cycleLimits[call] === maxCycles) throw new BudgetError(`the hardware ${running}; --max-cycles allows more`);
  return { call, message: `${running}, long after its netlist has ended` };
}

function blame(
  { call, message }: Mismatch,
  { stages }: Compilation,
  recording: Recording,
  maxCycles: number,
): Mismatch {
  if (stages.length === 0) return { call, message: `the hardware ${message}` };
  const maxSteps = recording.calls.reduce((most, { steps }) => Math.max(most, 16 * steps), maxCycles);
  const stage = firstDifferingStage(stages, recording, call + 1, maxSteps);
  const where = stage
    ? `the first stage that differs is ${stage.pass}${stage.function ? ` of '${stage.function}'` : ''}`
    : 'every stage before the Verilog agrees with the C';
  const caveat = recording.strayed
    ? '; but the C reads values that it never set, so the difference may be no fault'
    : '';
  return { call, message: `the hardware ${message}; ${where}${caveat}`, stage: stage?.pass ?? 'verilog' };
}
