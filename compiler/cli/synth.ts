import type { Synthesis } from '../synth/index.js';
import { asksForFiles, concludeProof, describeProof, writeDesign } from './design.js';
import type { ExitStatus } from './exit-status.js';
import { type CompileFlags, compileOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { paint, plural } from './terminal.js';

const BLOCK_RAMS = { xc7: '18-kbit block RAM', ice40: '4-kbit block RAM' };

export async function synthCommand(files: string[], flags: CompileFlags, invocation: Invocation): Promise<ExitStatus> {
  const options = { ...compileOptions(flags), page: asksForFiles(flags) };
  const { design, synthesis } = await invocation.perform('synthesize', { files, options });
  const written = writeDesign(design, flags, invocation);
  const lines = [describeArea(synthesis), ...describeTiming(synthesis), describeProof(design.report), ...written];
  invocation.print({ ...synthesis, ...design.report }, lines);
  if (!synthesis.clockMet) {
    invocation.report({
      severity: 'warning',
      message: `the longest path takes ${synthesis.pathNs} ns, more than the clock period of ${flags.clockPeriod} ns`,
      advice: 'run this design on a slower clock, or compile it with a shorter --clock-period to split the path',
    });
  }
  return concludeProof(design.report, flags, invocation);
}

function describeArea({ target, device, area }: Synthesis): string {
  const parts = [
    plural(area.lut, 'LUT'),
    plural(area.ff, 'flip-flop'),
    plural(area.dsp, 'DSP block'),
    plural(area.bram, BLOCK_RAMS[target]),
  ];
  return `Area on ${device}: ${parts.join(', ')}`;
}

function describeTiming({ pathNs, path, routed, clockPeriodNs, clockMet }: Synthesis): string[] {
  const width = path.reduce((widest, { signal }) => Math.max(widest, signal.length), 0);
  const margin = Math.abs(clockPeriodNs - pathNs).toFixed(2);
  const verdict = clockMet
    ? `${paint('green', 'met')}, with ${margin} ns to spare`
    : `${paint('red', 'missed')} by ${margin} ns`;
  return [
    `Longest path: ${pathNs.toFixed(2)} ns, ${routed ? 'after' : 'without'} routing`,
    ...path.map(({ arrivalNs, signal, source = '' }) =>
      `  ${arrivalNs.toFixed(2).padStart(6)} ns  ${signal.padEnd(width)}  ${source}`.trimEnd(),
    ),
    `The ${clockPeriodNs} ns clock is ${verdict}`,
  ];
}
