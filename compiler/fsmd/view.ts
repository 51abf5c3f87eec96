/** SSA as an FSMD: a state for each block, whose parameters are variables that the transitions update. */
import { Emitter } from '../ir/emitter.js';
import type { Instruction } from '../ir/instruction.js';
import { TRUE } from '../ir/operand.js';
import type { Block, Edge, Program, SsaFunction } from '../ir/program.js';
import { blockNamed, namesFor } from '../ir/traverse.js';
import { memoize } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import type { Action, Fsmd, State, System, Transition } from './fsmd.js';
import { expandAccess } from './pointer-access.js';

/** Most functions outlive many steps, and so do the facts that are cached on their views. */
const views = memoize<Program['objects'], (fn: SsaFunction) => Fsmd>((objects) =>
  memoize((fn) => viewFunction(fn, { objects })),
);

export function viewProgram(program: Program): System {
  const { functions, ...shared } = program;
  return { ...shared, machines: functions.map(views(program.objects)) };
}

function viewFunction(fn: SsaFunction, program: Pick<Program, 'objects'>): Fsmd {
  let emitter: Emitter | undefined;
  const expand = (instruction: Instruction): Instruction | Instruction[] => {
    if (instruction.kind !== 'load' && instruction.kind !== 'store') return instruction;
    // The validator pairs values by name, and these are not the ones that memory allocation will make.
    emitter ??= new Emitter(namesFor(fn), 'access');
    expandAccess(instruction, program, emitter);
    return emitter.take();
  };
  const states = fn.blocks.map((block): State => ({
    name: block.name,
    actions: block.instructions.flatMap(expand).map(asAction),
    next: nextOf(block, fn),
  }));
  const { name, signature, parameters, resultWidth, locals } = fn;
  return { name, signature, parameters, resultWidth, locals, states };
}

function asAction(instruction: Instruction): Action {
  if (instruction.kind !== 'indirect-call') return instruction;
  throw new InputError('the targets of this call through a pointer are not known', instruction.location);
}

function nextOf({ terminator }: Block, fn: SsaFunction): State['next'] {
  if (terminator.kind !== 'branch') return terminator;
  const along = ({ target, args }: Edge, guard: Transition['guard']): Transition => ({
    guard,
    target,
    updates: blockNamed(fn, target).parameters.map((variable, position) => ({ variable, value: args[position] })),
  });
  const cases = terminator.cases.map(({ condition, edge }) => along(edge, condition));
  return { kind: 'choice', transitions: [...cases, along(terminator.otherwise, TRUE)], location: terminator.location };
}
