/** The host's part in a call whose arrays lie behind RAM ports: it fills each from its buffer, and takes back what changed. */
import type { Interpreter, Outcome, OutsideMemory } from '../fsmd/interpreter/index.js';
import type { Program } from '../ir/program.js';
import { InputError } from '../support/diagnostics.js';
import { stemOf } from '../support/names.js';

export function callTop(
  interpreter: Interpreter,
  { top, objects }: Pick<Program, 'top' | 'objects'>,
  args: readonly bigint[],
  outside: OutsideMemory,
): Outcome {
  const rams = objects
    .flatMap((object) => (object.parameter === undefined ? [] : { ...object, start: Number(args[object.parameter]) }))
    .sort((a, b) => a.start - b.start);
  const filled = rams.map(({ name, size, start, location }, position) => {
    const next = rams.at(position + 1);
    if (next && next.start < start + size)
      throw new InputError(
        `'${stemOf(name)}' and '${stemOf(next.name)}' overlap, but each has a RAM of its own`,
        location,
      );
    if (outside.holds?.(start, size, false) === false)
      throw new InputError(`'${stemOf(name)}' is given less than the ${size} bytes of its RAM`, location);
    const before = Uint8Array.from({ length: size }, (_, offset) => outside.load(start + offset, 1, false));
    interpreter.contents(name).set(before);
    return before;
  });
  const outcome = interpreter.call(top, args);
  rams.forEach(({ name, start }, position) => {
    const after = interpreter.contents(name);
    for (const [offset, byte] of filled[position].entries())
      if (after[offset] !== byte) outside.store(start + offset, 1, after[offset], false);
  });
  return outcome;
}
