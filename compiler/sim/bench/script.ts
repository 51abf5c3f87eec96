/**
 * The data that drives the Verilog test bench: a list of 32-bit words, which holds for each call in turn
 *
 *     the number of global words to set, then for each: which global, which word, the value (two words, low first)
 *     the most cycles that the call may take (two words)
 *     the number of outside words, then for each, by address: the address, its flags, its value
 *     the number of device accesses, then the value of each
 *     the arguments, each in whole words, low first
 */
import type { TopInterface } from '../../backend/top-interface.js';
import { readBytes } from '../../support/bits.js';
import type { RecordedCall } from '../recording.js';

/** A global of the design that the bench sets between calls: a register, or words of an array from `firstIndex` on. */
export interface SettableGlobal {
  readonly name: string;
  readonly wordBytes: number;
  readonly signal: string;
  readonly indexed: boolean;
  readonly firstIndex: number;
}

export function buildScript(
  calls: readonly RecordedCall[],
  cycleLimits: readonly number[],
  globals: readonly SettableGlobal[],
  { parameters }: TopInterface,
): number[] {
  const script: number[] = [];
  const pushWide = (bits: bigint, width: number): void => {
    for (let low = 0; low < width; low += 32) script.push(Number(BigInt.asUintN(32, bits >> BigInt(low))));
  };
  calls.forEach((call, position) => {
    const count = script.push(0) - 1;
    globals.forEach(({ name, wordBytes }, which) => {
      const bytes = call.globals.get(name) ?? new Uint8Array();
      for (let offset = 0; offset < bytes.length; offset += wordBytes, script[count]++) {
        script.push(which, offset / wordBytes);
        pushWide(readBytes(bytes, offset, wordBytes), 64);
      }
    });
    pushWide(BigInt(cycleLimits[position]), 64);
    script.push(call.words.length);
    for (const { address, touched, written, isDevice, initial } of call.words) {
      script.push(address, touched | (written << 4) | (Number(isDevice) << 8), initial);
    }
    script.push(call.deviceAccesses.length);
    for (const { value } of call.deviceAccesses) script.push(value);
    parameters.forEach(({ width }, at) => pushWide(call.args[at], width));
  });
  return script;
}
