/** Globals are private to a design, so one whose top function does nothing but write them is of no use as it stands. */
import { footprintOf } from '../analysis/footprint.js';
import { OUTSIDE } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import type { Warn } from '../support/diagnostics.js';

export function warnOfHiddenResults(reference: Program, warn: Warn): void {
  const { name, resultWidth, location } = functionNamed(reference, reference.top);
  if (resultWidth > 0) return;
  const { writes } = footprintOf(reference, name);
  const written = reference.objects.filter((object) => writes.has(object.name));
  const global = written.find(({ storage }) => storage === 'global');
  const prints = reference.functions.flatMap(instructionsOf).some(({ kind }) => kind === 'print');
  if (!global || prints || writes.has(OUTSIDE) || written.some(({ open }) => open)) return;
  warn({
    severity: 'warning',
    message: `the only results of '${name}' go to the private global '${global.name}'`,
    location,
    advice: `let the host read it with --export ${global.name}`,
  });
}
