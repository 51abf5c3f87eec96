/** Maps the C's variables to signals: by running the C beside some waves, or by compiling it. */
import type { CompileOptions } from '../driver/options.js';
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import { InputError } from '../support/diagnostics.js';
import { Input } from '../trace/input.js';
import { CValues } from '../trace/map/c-values.js';
import { exactMapOf, scopeOf } from '../trace/map/exact.js';
import { guessMap, type MapChoices, showExactMap, type SignalMap } from '../trace/map/index.js';
import { readWaveforms } from '../trace/map/signal-values.js';
import { readSignals } from '../trace/vcd-header.js';
import { Vcd } from '../trace/vcd.js';
import { recordRun, type RunOptions } from './record.js';
import { globalsSetIn } from './recording.js';
import { onceEach } from './run.js';

export interface MapOptions extends CompileOptions, RunOptions, MapChoices {
  /** The waves are of hwcc's own Verilog, so the compiler knows the answer. */
  readonly exact?: boolean;
}

export async function mapVariables(files: readonly string[], given: MapOptions): Promise<SignalMap> {
  const options = { ...given, warn: onceEach(given.warn), onOutput: undefined };
  const input = options.vcd === undefined ? undefined : new Input(options.vcd);
  try {
    if (options.exact) return await mapExactly(files, options, input);
    if (!input)
      throw new InputError(
        'there are no waves to search',
        undefined,
        "give --vcd WAVES, or --exact for hwcc's own Verilog",
      );
    const vcd = new Vcd(input, options.warn);
    let values: CValues | undefined;
    await recordRun(files, options, (program, locals) => (values = new CValues(program, locals)));
    const waveforms = readWaveforms(vcd);
    if (waveforms.length === 0) throw new InputError(`no signal in '${input.file}' ever has a value`);
    return guessMap(values?.variables ?? [], waveforms, options);
  } finally {
    input?.close();
  }
}

async function mapExactly(files: readonly string[], options: MapOptions, waves: Input | undefined): Promise<SignalMap> {
  const signals = waves && readSignals(waves);
  // `sim` keeps writable the globals that its calls set, which changes the design.
  const hasCalls = Object.keys(options.args ?? {}).length > 0 || (options.vectors ?? options.testbench) !== undefined;
  const openGlobals = hasCalls ? globalsSetIn((await recordRun(files, options)).recording) : [];
  const { compileDesign } = await import('../driver/compile.js');
  const { benchModuleFor } = await import('./bench/run-bench.js');
  const locals: LocalVariable[] = [];
  const compilation = await compileDesign(files, {
    ...options,
    openGlobals: [...(options.openGlobals ?? []), ...openGlobals],
    onLocalVariable: (local) => locals.push(local),
  });
  const map = exactMapOf(compilation, locals);
  const inBench = `${benchModuleFor((compilation.cluster ?? compilation.top).module)}.dut.`;
  return showExactMap(map, waves && signals ? scopeOf(map, signals, waves.file) : inBench, options);
}
