/** Runs examples/map-cpu: our processor in Icarus, and then `hwcc map` with an instruction-set simulator as the C. */
import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { execa } from 'execa';
import { mapVariables } from '../../compiler/sim/map.js';
import { packageFile } from '../../compiler/support/package-files.js';
import type { MapReport } from '../../compiler/trace/map/index.js';

export async function mapProcessor(folder: string): Promise<MapReport> {
  const example = (name: string): string => packageFile(`examples/map-cpu/${name}`);
  copyFileSync(example('program.h'), path.join(folder, 'program.h'));
  await execa('iverilog', ['-o', 'cpu.vvp', '-y', packageFile('runtime-ip/soc/rtl'), example('bench.v')], {
    cwd: folder,
  });
  await execa('vvp', ['cpu.vvp'], { cwd: folder });
  return (await mapVariables([example('simulator.c')], { vcd: path.join(folder, 'cpu.vcd') })).report;
}
