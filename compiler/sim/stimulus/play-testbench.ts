/**
 * Runs a test bench written in C. It is linked with the design's sources, so that the two agree on every type and
 * name, but its objects are laid out in host memory and its calls of the top function go to the design proper.
 * The bench thus has a copy of each of the design's variables, which is kept in step around every call.
 */
import path from 'node:path';
import type { SourceOptions } from '../../driver/options.js';
import { readReference } from '../../driver/reference.js';
import { Interpreter, type Outcome } from '../../fsmd/interpreter/index.js';
import { viewProgram } from '../../fsmd/view.js';
import type { MemoryObject } from '../../ir/memory-object.js';
import type { Program } from '../../ir/program.js';
import { signed } from '../../support/bits.js';
import { byName } from '../../support/collections.js';
import { formatLocation, InputError, type SourceLocation } from '../../support/diagnostics.js';
import { stemOf } from '../../support/names.js';
import { readTextFile } from '../../support/text-file.js';
import { HOST_BASE, HostMemory } from '../host-memory.js';
import { Recorder, type RecorderOptions } from '../recorder.js';
import type { Recording } from '../recording.js';

export async function playTestbench(
  files: readonly string[],
  testbench: string,
  options: SourceOptions & RecorderOptions,
): Promise<Recording> {
  const { top = 'main', warn, maxSteps } = options;
  if (top === 'main')
    throw new InputError(
      "the test bench has the function 'main'",
      undefined,
      'name the function that it tests with --top',
    );
  const linked = await link(files, testbench, { ...options, onLocalVariable: undefined });
  const openGlobals = linked.objects
    .filter(({ storage, readOnly }) => storage === 'global' && !readOnly)
    .map(({ name }) => name);
  const design = await readReference(files, { ...options, openGlobals });

  const memory = new HostMemory();
  const recorder = new Recorder(design, memory, options, addressesOfExternals(design, linked));
  const interludes = [''];
  const system = viewProgram(linked);
  const bench: Interpreter = new Interpreter(
    { ...system, machines: system.machines.filter(({ name }) => stemOf(name) !== top) },
    {
      outside: memory,
      warn,
      maxSteps,
      print: (text) => {
        options.print(text);
        interludes[interludes.length - 1] += text;
      },
      callExternal: (name, args, location) => {
        if (stemOf(name) !== top) throw new InputError(`'${name}' is called but not defined`, location);
        const { outcome } = recorder.call(args, copies.changedByBench(location));
        copies.updateBench();
        interludes.push('');
        return outcome;
      },
    },
  );
  const copies = new Copies(design, recorder.interpreter, linked, bench);
  for (const { name, address, size, type } of linked.objects) {
    const onWrite = (offset: number, length: number): void => bench.markWritten(name, offset, length);
    memory.map({ name: stemOf(name), address, type, bytes: bench.contents(name).subarray(0, size), onWrite });
  }

  const parameters = system.machines.find(({ name }) => name === 'main')?.parameters ?? [];
  const failure = failureOf(
    bench.call(
      'main',
      parameters.map(() => 0n),
    ),
  );
  if (failure) warn({ severity: 'warning', message: `the test bench ${failure}` });
  if (interludes.length === 1) throw new InputError(`the test bench ${testbench} never calls '${top}'`);
  return recorder.finish(interludes);
}

/** Leaves out the files that the bench includes, and renames a `main` of the design's. */
function link(files: readonly string[], testbench: string, options: SourceOptions): Promise<Program> {
  const sources = new Map(options.sources);
  const textOf = (file: string): string => sources.get(file) ?? readTextFile(file);
  const included = [...textOf(testbench).matchAll(/^\s*#\s*include\s*"(.*)"/gm)].map(([, name]) => path.basename(name));
  const separate = files.filter((file) => file !== testbench && !included.includes(path.basename(file)));
  for (const file of separate) {
    if (/\bmain\b/.test(textOf(file))) sources.set(file, `#define main __hwcc_design_main\n#line 1\n${textOf(file)}`);
  }
  return readReference([...separate, testbench], {
    ...options,
    top: 'main',
    intercepted: options.top,
    sources,
    addressBase: HOST_BASE,
  });
}

function addressesOfExternals(design: Program, linked: Program): Map<string, number> {
  const places = new Map<string, number>();
  for (const external of linked.externals)
    if (external.kind === 'object') places.set(external.name, external.defaultAddress);
  for (const { name, storage, address } of linked.objects) if (storage === 'global') places.set(name, address);
  const externals = byName(design.externals);
  return new Map([...places].filter(([name]) => externals.has(name)));
}

function failureOf(outcome: Outcome): string | undefined {
  if (outcome.kind === 'trap' && outcome.reason !== 'exit') return `ended with a trap: ${outcome.reason}`;
  const status = outcome.kind === 'trap' ? outcome.code : outcome.value;
  return status ? `ended with status ${signed(status, 32)}` : undefined;
}

interface Copy {
  readonly object: MemoryObject;
  readonly inDesign: Uint8Array;
  readonly inBench: Uint8Array;
  /** Each side as it was when they were last brought into step. They differ where they hold addresses. */
  readonly lastInDesign: Uint8Array;
  readonly lastInBench: Uint8Array;
}

/** The design's variables, paired with the bench's copies of them. */
class Copies {
  private readonly copies: Copy[] = [];

  constructor(design: Program, designRun: Interpreter, linked: Program, benchRun: Interpreter) {
    const identity = ({ name, storage, location }: MemoryObject): string =>
      storage === 'global' || !location
        ? name
        : `${formatLocation({ ...location, file: path.resolve(location.file) })} ${stemOf(name)}`;
    const twins = new Map(linked.objects.map((object) => [identity(object), object]));
    for (const object of design.objects) {
      const twin = twins.get(identity(object));
      if (!twin || object.storage === 'automatic' || object.readOnly) continue;
      const inDesign = designRun.contents(object.name).subarray(0, object.size);
      const inBench = benchRun.contents(twin.name).subarray(0, object.size);
      this.copies.push({ object, inDesign, inBench, lastInDesign: inDesign.slice(), lastInBench: inBench.slice() });
    }
  }

  /** The new contents of each global that the bench has changed since the last call. */
  changedByBench(call: SourceLocation | undefined): Map<string, Uint8Array> {
    const changed = new Map<string, Uint8Array>();
    for (const { object, inDesign, inBench, lastInDesign, lastInBench } of this.copies) {
      if (!carryChanges(inBench, lastInBench, inDesign)) continue;
      if (object.storage !== 'global') {
        const message = `before this call the test bench changes '${stemOf(object.name)}', which is private to the design`;
        throw new InputError(message, call, 'make it a global that is not static, or change it in the top function');
      }
      lastInDesign.set(inDesign);
      changed.set(object.name, inDesign.slice());
    }
    return changed;
  }

  updateBench(): void {
    for (const { inDesign, inBench, lastInDesign, lastInBench } of this.copies) {
      if (carryChanges(inDesign, lastInDesign, inBench)) lastInBench.set(inBench);
    }
  }
}

/** Copies to `twin` each word in which `current` differs from `last`, and says whether there was any. */
function carryChanges(current: Uint8Array, last: Uint8Array, twin: Uint8Array): boolean {
  if (Buffer.compare(current, last) === 0) return false;
  current.forEach((byte, index) => {
    if (byte !== last[index]) twin.set(current.subarray(index & ~3, (index & ~3) + 4), index & ~3);
  });
  last.set(current);
  return true;
}
