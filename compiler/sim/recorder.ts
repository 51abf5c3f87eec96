/** Runs calls of the reference program's top function in the interpreter, and records each. */
import type { LocalVariable } from '../frontend/lowering/local-variables.js';
import { Interpreter, type OutsideMemory } from '../fsmd/interpreter/index.js';
import { viewProgram } from '../fsmd/view.js';
import type { Signature } from '../ir/data-type.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { functionNamed } from '../ir/traverse.js';
import { BudgetError, type Warn } from '../support/diagnostics.js';
import type { HostMemory, Region } from './host-memory.js';
import { callTop } from './ram-parameters.js';
import {
  insertBytes,
  lanesOf,
  wordAddress,
  type DeviceAccess,
  type RecordedCall,
  type Recording,
  type Watcher,
} from './recording.js';

export interface RecorderOptions {
  readonly maxSteps: number;
  readonly warn: Warn;
  /** Takes all printed text as it comes. */
  readonly print: (text: string) => void;
  readonly locals: readonly LocalVariable[];
  readonly watcherFor: (program: Program) => Watcher | undefined;
  readonly shownGlobals?: readonly MemoryObject[];
}

const MOST_VOLATILE_ACCESSES = 2_000_000;

export class Recorder {
  readonly interpreter: Interpreter;
  readonly signature: Signature;
  private readonly calls: RecordedCall[] = [];
  private readonly tracker: Tracker;
  private readonly watcher?: Watcher;
  private text = '';

  constructor(
    readonly program: Program,
    readonly memory: HostMemory,
    private readonly options: RecorderOptions,
    private readonly addresses: ReadonlyMap<string, number> = new Map(),
  ) {
    const { maxSteps, warn, print, watcherFor } = options;
    this.watcher = watcherFor(program);
    this.signature = functionNamed(program, program.top).signature;
    this.tracker = new Tracker(memory);
    const keep = (text: string): void => {
      print(text);
      this.text += text;
    };
    this.interpreter = new Interpreter(viewProgram(program), {
      outside: this.tracker,
      print: keep,
      addresses,
      warn,
      maxSteps,
      observer: this.watcher?.observer,
    });
  }

  call(args: readonly bigint[], globals: ReadonlyMap<string, Uint8Array>): RecordedCall {
    for (const [name, bytes] of globals) this.interpreter.contents(name).set(bytes);
    this.text = '';
    const outcome = callTop(this.interpreter, this.program, args, this.tracker);
    const { text, interpreter, options } = this;
    const ownGlobals = new Map(
      options.shownGlobals?.map(({ name, size }) => [name, interpreter.contents(name).slice(0, size)]),
    );
    const call = { args, globals, outcome, text, ownGlobals, steps: interpreter.steps, ...this.tracker.harvest() };
    this.calls.push(call);
    this.watcher?.callEnded?.(call);
    return call;
  }

  finish(interludes: readonly string[] = []): Recording {
    const { program, signature, calls, addresses } = this;
    const { locals, shownGlobals = [] } = this.options;
    return {
      program,
      locals,
      shownGlobals,
      signature,
      calls,
      objects: this.program.objects,
      addresses,
      interludes,
      strayed: this.interpreter.strayed,
    };
  }
}

interface TrackedWord {
  readonly address: number;
  initial: number;
  current: number;
  touched: number;
  written: number;
  isDevice: boolean;
}

/** Stands between the design and the host's memory, and notes what passes. */
class Tracker implements OutsideMemory {
  private readonly words = new Map<number, TrackedWord>();
  private readonly regions = new Map<Region, Region>();
  private volatileAccesses: DeviceAccess[] = [];

  constructor(private readonly memory: HostMemory) {}

  holds(address: number, size: number, volatile: boolean): boolean | undefined {
    return this.memory.holds(address, size, volatile);
  }

  load(address: number, size: number, volatile: boolean): number {
    const value = this.memory.load(address, size, volatile);
    this.note({ address, size, writes: false, value }, volatile);
    return value;
  }

  store(address: number, size: number, value: number, volatile: boolean): void {
    this.note({ address, size, writes: true, value }, volatile);
    this.memory.store(address, size, value);
  }

  /** What has passed since the last harvest. */
  harvest(): Pick<RecordedCall, 'words' | 'finalWords' | 'regions' | 'deviceAccesses'> {
    const words = [...this.words.values()].sort((a, b) => a.address - b.address);
    const deviceAccesses = this.volatileAccesses.filter(({ address }) => this.words.get(address >> 2)?.isDevice);
    const regions = [...this.regions.values()].sort((a, b) => a.address - b.address);
    this.words.clear();
    this.regions.clear();
    this.volatileAccesses = [];
    return { words, finalWords: words.map(({ current }) => current), regions, deviceAccesses };
  }

  private note(access: DeviceAccess, volatile: boolean): void {
    const { address, size, writes, value } = access;
    let word = this.words.get(address >> 2);
    if (!word) {
      word = { address: wordAddress(address), initial: 0, current: 0, touched: 0, written: 0, isDevice: true };
      this.words.set(address >> 2, word);
    }
    const lanes = lanesOf(address, size);
    if (lanes & ~word.touched) this.touch(word, address, size);
    if (writes) {
      word.written |= lanes;
      word.current = insertBytes(word.current, address, size, value);
    }
    if (!volatile) word.isDevice = false;
    else if (this.volatileAccesses.push(access) > MOST_VOLATILE_ACCESSES) {
      const count = MOST_VOLATILE_ACCESSES.toLocaleString('en');
      throw new BudgetError(
        `the call is still running after ${count} volatile accesses; if it waits for a device at ` +
          `0x${address.toString(16)}, give that register a value under "memory" in --vectors`,
      );
    }
  }

  private touch(word: TrackedWord, address: number, size: number): void {
    const region = this.memory.regionAt(address);
    if (region && !this.regions.has(region))
      this.regions.set(region, { ...region, bytes: Uint8Array.from(region.bytes) });
    for (let byte = address; byte < address + size; byte++) {
      if (word.touched & lanesOf(byte, 1)) continue;
      const value = this.memory.load(byte, 1);
      word.initial = insertBytes(word.initial, byte, 1, value);
      word.current = insertBytes(word.current, byte, 1, value);
      word.touched |= lanesOf(byte, 1);
    }
  }
}
