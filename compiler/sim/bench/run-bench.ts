/** Generates the Verilog test bench for a recording, and runs it in a temporary folder. */
import { copyFile, readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import nunjucks from 'nunjucks';
import type { TopInterface } from '../../backend/top-interface.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import { lookup } from '../../support/collections.js';
import { InputError } from '../../support/diagnostics.js';
import { packageFile } from '../../support/package-files.js';
import { withScratchFolder } from '../../support/tools.js';
import type { Recording } from '../recording.js';
import { buildScript, wordsFor } from './script.js';
import { runSimulator, type Simulator } from './simulators.js';
import { CALL_MARK, readTranscript, type Transcript } from './transcript.js';

export interface Bench {
  readonly verilog: string;
  readonly top: TopInterface;
  /** The design's objects, as the Verilog holds them. */
  readonly objects: readonly MemoryObject[];
  readonly recording: Recording;
  readonly cycleLimits: readonly number[];
  readonly expectedCycles: number;
  readonly waitStates: number;
  readonly seed: number;
  readonly vcd?: string;
}

export function runBench(bench: Bench, simulator: Simulator): Promise<Transcript> {
  const { top, recording, vcd } = bench;
  const globals = bench.objects.filter(({ name }) => top.storage.has(name));
  const script = buildScript(recording.calls, bench.cycleLimits, globals, top);
  const benchModule = top.module === 'tb' ? 'tb_' : 'tb';
  return withScratchFolder(async (folder) => {
    const inFolder = (name: string): string => path.join(folder, name);
    await writeFile(inFolder('design.v'), bench.verilog);
    await writeFile(inFolder('bench.v'), renderBench(bench, benchModule, globals, script.length));
    await writeFile(inFolder('script.hex'), script.map((word) => `${word.toString(16)}\n`).join(''));
    const stdout = await runSimulator(simulator, {
      folder,
      benchModule,
      waves: vcd !== undefined,
      cycles: bench.expectedCycles,
    });
    if (vcd !== undefined) {
      await copyFile(inFolder('waves.vcd'), vcd).catch((error: NodeJS.ErrnoException) => {
        throw new InputError(`cannot write the waves to ${vcd} (${error.code})`);
      });
    }
    return readTranscript(await readFile(inFolder('findings.txt'), 'latin1'), stdout, top.resultWidth > 0);
  });
}

function renderBench(bench: Bench, module: string, globals: readonly MemoryObject[], scriptLength: number): string {
  const { top, recording } = bench;
  const loader = new nunjucks.FileSystemLoader(packageFile('templates/bench'));
  const templates = new nunjucks.Environment(loader, {
    autoescape: false,
    throwOnUndefined: true,
    trimBlocks: true,
    lstripBlocks: true,
  });
  const relocated = [...recording.addresses].filter(([name]) => top.addressParameters.has(name));
  return templates.render('bench.v.njk', {
    module,
    host: 'minimal-host.v.njk',
    top,
    parameters: top.parameters.map((parameter) => ({ ...parameter, words: wordsFor(parameter.width) })),
    overrides: relocated.map(([name, address]) => ({ name: lookup(top.addressParameters, name), address })),
    globals: globals.map(({ name, wordBytes }) => ({ ...lookup(top.storage, name), width: 8 * wordBytes })),
    resultWidth: Math.max(1, top.resultWidth),
    calls: recording.calls.length,
    scriptLength,
    waitStates: bench.waitStates,
    seed: bench.seed >>> 0,
    waves: bench.vcd !== undefined,
    mark: CALL_MARK,
  });
}
