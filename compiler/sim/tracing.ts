/** Traces of the C and of the Verilog, and their comparison where `sim` has found that the two differ. */
import path from 'node:path';
import type { Compilation } from '../driver/compile.js';
import type { System } from '../fsmd/fsmd.js';
import { viewProgram } from '../fsmd/view.js';
import { type DataType, holdsPointer } from '../ir/data-type.js';
import { obtain } from '../support/collections.js';
import { ToolError, type Warn } from '../support/diagnostics.js';
import { withScratchFolder } from '../support/tools.js';
import { diffFiles, type DiffReport } from '../trace/diff/index.js';
import type { Variable } from '../trace/format.js';
import { type Monitor, planMonitor } from '../trace/monitor.js';
import { observerOf } from '../trace/observe.js';
import { chooseSubjects, type Subject } from '../trace/variables.js';
import { type Bench, runBench } from './bench/run-bench.js';
import type { Simulator } from './bench/simulators.js';
import type { Recording } from './recording.js';
import { replayOnSystem } from './replay-stage.js';
import { Tracer } from './tracer.js';

/** A longer run of the C is traced only when the user asks: the files would take gigabytes. */
const MOST_STEPS_TRACED_UNASKED = 20_000_000;

export function monitorFor(compilation: Compilation, recording: Recording, names?: readonly string[]): Monitor {
  const subjects = chooseSubjects(recording.program, recording.locals, names);
  return planMonitor(compilation, subjects, promisesOf(compilation, recording, subjects));
}

/** Runs the calls up to `call` again, traced on both sides. */
export async function locateDifference(
  compilation: Compilation,
  bench: Bench,
  simulator: Simulator,
  call: number,
  warn: Warn | undefined,
): Promise<DiffReport | undefined> {
  const recording = { ...bench.recording, calls: bench.recording.calls.slice(0, call + 1) };
  const giveUp = (reason: string, advice?: string): undefined =>
    void warn?.({ severity: 'warning', message: `the first wrong access was not looked for: ${reason}`, advice });
  if (recording.calls.reduce((sum, { steps }) => sum + steps, 0) > MOST_STEPS_TRACED_UNASKED)
    return giveUp('the run is too long', "trace 'run' and 'sim' with --trace and --trace-only, and use 'hwcc diff'");
  return withScratchFolder(async (folder) => {
    const files = ['c.trace', 'verilog.trace'].map((name) => path.join(folder, name));
    const tracer = new Tracer(files[0], recording.program, chooseSubjects(recording.program, [], undefined));
    try {
      replayOnSystem(viewProgram(recording.program), recording, Infinity, tracer);
    } finally {
      tracer.close();
    }
    // Hardware that hangs must not fill the disk.
    const trace = { ...monitorFor(compilation, recording), file: files[1], mostAccesses: 16 * tracer.accesses + 1e6 };
    try {
      await runBench({ ...bench, recording, trace, vcd: undefined }, simulator);
    } catch (error) {
      if (error instanceof ToolError) return giveUp(`the signals of the memories cannot be watched\n${error.message}`);
      throw error;
    }
    return diffFiles(files);
  });
}

/**
 * What the hardware keeps of each subject's accesses. Passes do not say which writes they remove; but the netlist can
 * be run, and where it makes the very writes that the C makes, the Verilog is held to every one.
 */
function promisesOf(
  { stages, cluster }: Compilation,
  recording: Recording,
  subjects: readonly Subject[],
): (subject: Subject) => Variable['keeps'] {
  const netlist = stages.at(-1)?.system();
  const hardware = netlist && summariseWrites(netlist, recording, subjects);
  const c = hardware && summariseWrites(viewProgram(recording.program), recording, subjects);
  // An address within a cluster is not the interpreter's.
  const hasBusAddress = (type: DataType): boolean => cluster !== undefined && holdsPointer(type);
  return (subject) => {
    switch (subject.kind) {
      case 'local':
        return 'nothing';
      case 'outside':
      case 'trap':
        return undefined;
      case 'return':
        return hasBusAddress(recording.signature.result) ? 'nothing' : undefined;
      case 'object': {
        if (hasBusAddress(subject.object.type)) return 'nothing';
        if (!hardware || !c) return 'some-writes';
        const [own, wanted] = [hardware, c].map((summaries) => summaries.get(subject));
        if (own?.count !== wanted?.count) return 'some-writes';
        // The same writes with other values, and yet the right results: padding, or what the C never set.
        return own?.hash === wanted?.hash ? 'writes' : 'nothing';
      }
    }
  };
}

/** A hash that ignores order; nothing if the system does not behave like the C. */
function summariseWrites(
  system: System,
  recording: Recording,
  subjects: readonly Subject[],
): Map<Subject, { count: number; hash: number }> | undefined {
  const summaries = new Map<Subject, { count: number; hash: number }>();
  const mix = (hash: number, word: number): number => Math.imul((hash ^ word) + ((hash ^ word) >>> 15), 0x2c1b3c6d);
  const observer = observerOf(subjects, system.objects, (subject, writes, index, value) => {
    if (!writes) return;
    const summary = obtain(summaries, subjects[subject], () => ({ count: 0, hash: 0 }));
    const folded = typeof value === 'number' ? value : mix(Number(value >> 32n), Number(value & 0xffff_ffffn));
    summary.count++;
    summary.hash = (summary.hash + mix(mix(mix(1, index), folded), 0)) | 0;
  });
  const maxSteps = recording.calls.reduce((most, { steps }) => Math.max(most, 64 * steps), 1e6);
  return replayOnSystem(system, recording, maxSteps, { observer }).length === recording.calls.length
    ? summaries
    : undefined;
}
