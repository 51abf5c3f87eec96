/**
 * Prints the parameters, area and longest path of each floating-point unit, by scripts/measure-hardware. The unit's
 * inputs come from registers, which `ff` includes.
 * Usage: npx tsx scripts/measure-float-units.ts [PATTERN [CLOCK_PERIOD]]
 */
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { DEFAULT_GOALS } from '../compiler/support/goals.js';
import { packageFile } from '../compiler/support/package-files.js';
import { runTool, withScratchFolder } from '../compiler/support/tools.js';
import { FLOAT_SOURCES, floatUnits, wrapperOf } from './float/units.js';

const [pattern = '', clockPeriod = DEFAULT_GOALS.clockPeriod] = process.argv.slice(2);
const library = FLOAT_SOURCES.map((file) => readFileSync(file, 'utf8')).join('');

for (const unit of floatUnits({ ...DEFAULT_GOALS, clockPeriod: Number(clockPeriod) })) {
  if (!new RegExp(pattern).test(unit.name)) continue;
  const figures = await withScratchFolder((folder) => {
    writeFileSync(path.join(folder, 'unit.v'), library + wrapperOf(unit));
    return runTool(packageFile('scripts/measure-hardware'), ['unit.v', unit.name], folder);
  });
  const choices = Object.entries(unit.parameters).filter(([name]) => /CUTS|STEPS|CHUNK/.test(name));
  const settings = choices.map(([name, setting]) => `${name}=${setting}`).join(' ');
  console.log(`${unit.name.padEnd(26)}latency=${unit.latency} ${figures.trim()} ${settings}`);
}
