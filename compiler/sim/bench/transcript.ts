/**
 * Reads what the Verilog test bench reports. Its own findings come in a file, one to a line. Standard output is
 * left to the design's `$write`, and the bench only sets a mark there before the first call and after each.
 */
import { TRAP_REASONS } from '../../ir/program.js';
import { ToolError } from '../../support/diagnostics.js';
import type { Behaviour, DeviceAccess } from '../recording.js';
import { assembleGlobals, type GlobalPart } from './own-globals.js';

export const CALL_MARK = '<<hwcc:7f3a9c51:call>>';

export interface Transcript {
  /** The calls that ended. */
  readonly calls: readonly (Behaviour & { readonly cycles: number })[];
  /** For each condition that the bench was to count, the cycles in which it held. */
  readonly counts?: readonly number[];
  /** Why the bench stopped early, if it did, and what the unfinished call had printed. */
  readonly stop?: { readonly text: string } & (
    { readonly kind: 'timeout' } | { readonly kind: 'fault'; readonly fault: string }
  );
}

export function readTranscript(
  findings: string,
  stdout: string,
  hasResult: boolean,
  parts: readonly GlobalPart[],
): Transcript {
  const texts = stdout.split(CALL_MARK).slice(1);
  const calls: Transcript['calls'][number][] = [];
  let finalWords: number[] = [];
  let deviceAccesses: DeviceAccess[] = [];
  let ownWords: bigint[] = [];
  for (const line of findings.split('\n')) {
    const [kind, ...fields] = line.split(' ');
    const number = (position: number): number => parseInt(fields[position], 16);
    const bits = (position: number): bigint => BigInt(`0x${fields[position]}`);
    const text = texts[calls.length] ?? '';
    if (kind === 'end') return { calls };
    if (kind === 'timeout') return { calls, stop: { kind, text } };
    if (kind === 'fault') return { calls, stop: { kind, text, fault: fields.join(' ') } };
    if (kind === 'word') finalWords.push(number(0));
    if (kind === 'own') ownWords.push(bits(0));
    if (kind === 'device')
      deviceAccesses.push({ address: number(0), size: number(1), writes: number(2) === 1, value: number(3) });
    if (kind === 'return' || kind === 'trap') {
      const outcome: Behaviour['outcome'] =
        kind === 'trap'
          ? { kind, reason: TRAP_REASONS[number(1)], code: bits(2) }
          : { kind, value: hasResult ? bits(1) : undefined };
      calls.push({
        outcome,
        text,
        finalWords,
        deviceAccesses,
        ownGlobals: assembleGlobals(parts, ownWords),
        cycles: number(0),
      });
      [finalWords, deviceAccesses, ownWords] = [[], [], []];
    }
  }
  throw new ToolError('the simulator stopped before the test bench had finished');
}
