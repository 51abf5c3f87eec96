/** Software's side of each accelerator, as the data of templates/soc/stubs.c.njk. */
import type { FunctionEntity } from '../frontend/typing/tree.js';
import { alignmentOf, type CType, isSigned, sizeOf } from '../frontend/typing/types.js';
import { type Accelerator, entryOf, isWaitCall, registersOf, waitCallFor } from '../ir/cluster.js';
import { functionNamed, instructionsOf } from '../ir/traverse.js';
import { ACCELERATORS_BASE } from './address-map.js';
import type { Split } from './split.js';

interface Stub {
  readonly name: string;
  readonly stem: string;
  readonly address: number;
  readonly parameters: readonly Passed[];
  readonly result?: Passed;
  readonly records: readonly Passed[];
  /** Positions among the accelerators. */
  readonly rivals: readonly number[];
}

interface Passed {
  readonly type: string;
  readonly isRecord: boolean;
  readonly size: number;
  readonly alignment: number;
  /** Its first register. */
  readonly word: number;
}

export function stubsOf({ cluster: { accelerators }, functions }: Split): Stub[] {
  const reached = accelerators.map((accelerator) => {
    const all = new Set([accelerator]);
    for (const caller of all) for (const callee of calleesOf(caller, accelerators)) all.add(callee);
    return all;
  });
  return accelerators.map((accelerator, position) => ({
    ...signatureOf(accelerator, functions[position], position),
    address: ACCELERATORS_BASE + accelerator.offset,
    rivals: accelerators.flatMap((other, at) =>
      reached[position].has(other) || reached[at].has(accelerator) ? at : [],
    ),
  }));
}

function signatureOf(
  { program }: Accelerator,
  { name, type, definition }: FunctionEntity,
  position: number,
): Omit<Stub, 'address' | 'rivals'> {
  const stem = `${name.replace(/\W/g, '_')}_${position}`;
  const registers = registersOf(functionNamed(program, program.top));
  const parameters = (definition?.type ?? type).parameters.flatMap((parameter, at) =>
    passedAs(parameter.type, `${stem}_parameter_${at + 1}`, registers.parameters[at]),
  );
  const results = passedAs(type.result, `${stem}_result`, registers.result);
  const records = [...parameters, ...results].filter(({ isRecord }) => isRecord);
  return { name, stem, parameters, result: results.at(0), records };
}

/**
 * Without a floating-point unit, RISC-V passes a value by its size and alignment alone, and extends a narrow integer by
 * its sign. It does not pass an empty struct at all.
 */
function passedAs(type: CType, recordName: string, word: number): Passed[] {
  const size = sizeOf(type);
  if (type.kind === 'void' || size === 0) return [];
  const isRecord = type.kind === 'record';
  const spelling = isRecord ? recordName : `${isSigned(type) ? '' : 'u'}int${8 * size}_t`;
  return [{ type: spelling, isRecord, size, alignment: alignmentOf(type), word }];
}

/** A call through a pointer may reach any accelerator that takes and gives what it does. */
function calleesOf({ program }: Accelerator, accelerators: readonly Accelerator[]): Accelerator[] {
  const calls = program.functions
    .flatMap(instructionsOf)
    .flatMap((instruction) => (instruction.kind === 'call' && isWaitCall(instruction.callee) ? instruction : []));
  return accelerators.filter((callee) => {
    const { name, parameters, resultWidth } = functionNamed(callee.program, callee.program.top);
    const widths = parameters.map(({ width }) => width);
    return calls.some(({ callee: builtin, args: [target] }) =>
      target.kind === 'symbol' ? target.name === entryOf(name) : builtin === waitCallFor(widths, resultWidth),
    );
  });
}
