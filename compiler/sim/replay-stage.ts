/** Replays recorded calls on one stage of the compilation, under the rules by which the test bench judges the Verilog. */
import type { Stage } from '../driver/stages.js';
import type { System } from '../fsmd/fsmd.js';
import { Interpreter, type OutsideMemory } from '../fsmd/interpreter/index.js';
import { hexadecimal } from '../support/bits.js';
import { byName } from '../support/collections.js';
import { BudgetError, InputError } from '../support/diagnostics.js';
import { discrepancy } from './compare.js';
import { callTop } from './ram-parameters.js';
import {
  extractBytes,
  insertBytes,
  lanesOf,
  type DeviceAccess,
  type RecordedCall,
  type Recording,
  type Watcher,
} from './recording.js';

/** How many states each call enters, for as many calls as behave like the C within `maxSteps`. */
export function replayOnSystem(system: System, recording: Recording, maxSteps: number, watcher?: Watcher): number[] {
  const outside = new RecordedMemory();
  let text = '';
  const print = (piece: string): void => void (text += piece);
  const { addresses } = recording;
  const interpreter = new Interpreter(system, { outside, print, addresses, maxSteps, observer: watcher?.observer });
  const objects = byName(system.objects);
  const steps: number[] = [];
  for (const call of recording.calls) {
    for (const [name, bytes] of call.globals) if (objects.has(name)) interpreter.contents(name).set(bytes);
    outside.begin(call);
    text = '';
    try {
      const outcome = callTop(interpreter, system, call.args, outside);
      const { finalWords, deviceAccesses } = outside;
      if (discrepancy({ outcome, text, finalWords, deviceAccesses }, call, recording.signature.result)) break;
    } catch (error) {
      if (error instanceof BudgetError || error instanceof InputError) break;
      throw error;
    }
    steps.push(interpreter.steps);
    watcher?.callEnded?.(call);
  }
  return steps;
}

/** The first stage that goes wrong in one of the first `count` calls. */
export function firstDifferingStage(
  stages: readonly Stage[],
  recording: Recording,
  count: number,
  maxSteps: number,
): Stage | undefined {
  const prefix = { ...recording, calls: recording.calls.slice(0, count) };
  return stages.find((stage) => replayOnSystem(stage.system(), prefix, maxSteps).length < count);
}

/** Holds just the bytes that the C touched in one call. */
class RecordedMemory implements OutsideMemory {
  finalWords: number[] = [];
  deviceAccesses: DeviceAccess[] = [];
  private words: RecordedCall['words'] = [];
  private recordedAccesses: readonly DeviceAccess[] = [];
  private positions = new Map<number, number>();

  begin({ words, deviceAccesses }: RecordedCall): void {
    this.words = words;
    this.recordedAccesses = deviceAccesses;
    this.positions = new Map(words.map(({ address }, position) => [address >> 2, position]));
    this.finalWords = words.map(({ initial }) => initial);
    this.deviceAccesses = [];
  }

  holds(): boolean {
    return true;
  }

  load(address: number, size: number): number {
    const position = this.find(address, size, 'touched');
    if (!this.words[position].isDevice) return extractBytes(this.finalWords[position], address, size);
    const value = extractBytes(this.recordedAccesses.at(this.deviceAccesses.length)?.value ?? 0, 0, size);
    this.noteDeviceAccess({ address, size, writes: false, value });
    return value;
  }

  store(address: number, size: number, value: number): void {
    const position = this.find(address, size, 'written');
    if (this.words[position].isDevice) this.noteDeviceAccess({ address, size, writes: true, value });
    this.finalWords[position] = insertBytes(this.finalWords[position], address, size, value);
  }

  private noteDeviceAccess(access: DeviceAccess): void {
    if (this.deviceAccesses.push(access) > this.recordedAccesses.length)
      throw new InputError('too many volatile accesses');
  }

  private find(address: number, size: number, permitted: 'touched' | 'written'): number {
    const position = this.positions.get(address >> 2);
    if (position === undefined || lanesOf(address, size) & ~this.words[position][permitted]) {
      throw new InputError(`${hexadecimal(address)} is not ${permitted} by the C`);
    }
    return position;
  }
}
