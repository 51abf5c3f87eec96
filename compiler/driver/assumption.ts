/**
 * Compiles the expression of `--assume`. It is C over the private variables of both programs, which it names as
 * `before.x` and `after.x`, or as `x` where only one has it.
 */
import type { System } from '../fsmd/fsmd.js';
import { viewProgram } from '../fsmd/view.js';
import { readC } from '../frontend/index.js';
import { type DataType, sizeOf } from '../ir/data-type.js';
import type { MemoryObject } from '../ir/memory-object.js';
import type { Program } from '../ir/program.js';
import { resolvePointers } from '../memory/resolve-pointers.js';
import { groupBy } from '../support/collections.js';
import { InputError, type Warn } from '../support/diagnostics.js';
import { DEFAULT_GOALS } from '../support/goals.js';
import { privateName, withObjectsRenamed } from '../validate/equivalence/whole-machines.js';
import { type Both, SIDES } from '../validate/relation/relation.js';

const FILE = '--assume';
const TOP = '__assumption';

export async function readAssumption(expression: string, programs: Both<Program>, warn: Warn): Promise<System> {
  const variables = SIDES.flatMap((side) =>
    programs[side].objects
      .filter(({ open, storage, name }) => !open && storage !== 'automatic' && /^[A-Za-z_][\w.]*$/.test(name))
      .map((object) => ({ side, object, spelling: `${side}$${object.name.replaceAll('.', '$')}` })),
  );
  const namesakes = groupBy(variables, ({ object }) => object.name);
  // The macro is the long name, since a short one would also replace the members that are so called.
  const declaredName = ({ object: { name }, spelling }: (typeof variables)[number]): string =>
    namesakes.get(name)?.length === 1 && !name.includes('.') ? name : spelling;
  const source = [
    ...variables.flatMap((variable) => [
      `#define ${variable.spelling} ${declaredName(variable)}`,
      `${declaration(variable.object.type, variable.spelling)};`,
    ]),
    `int ${TOP}(void) { return !!(`,
    '#line 1',
    // The same length keeps the columns of errors.
    expression
      .replaceAll(/\b(before|after)\.(\w+(\.\d+)?)/g, (name) => name.replaceAll('.', '$'))
      .replaceAll('\n', ' '),
    '); }',
  ].join('\n');

  let program: Program;
  try {
    program = resolvePointers(
      await readC([FILE], { top: TOP, sources: new Map([[FILE, source]]), warn }),
      DEFAULT_GOALS,
      warn,
    ).program;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { message, location } = error.diagnostic;
    const names = variables.map(({ spelling }) => spelling.replaceAll('$', '.')).join(', ');
    throw new InputError(message.replaceAll('$', '.'), location, `the private variables are: ${names || 'none'}`);
  }
  const real = ({ name }: Pick<MemoryObject, 'name'>): (typeof variables)[number] => {
    const variable = variables.find((one) => declaredName(one) === name);
    if (!variable)
      throw new InputError('an assumption may use no array of its own', { file: FILE, line: 1, column: 1 });
    return variable;
  };
  const objects = program.objects.map((own) => ({
    ...own,
    wordBytes: Math.max(own.wordBytes, real(own).object.wordBytes),
  }));
  const system = viewProgram({ ...program, objects });
  const nameOf = (name: string): string => privateName(real({ name }).object.name, real({ name }).side);
  return { ...system, machines: system.machines.map((machine) => withObjectsRenamed(machine, nameOf)) };
}

/** Pointers are declared as their bits. A layout that comes out wrong could only make the guess a bad one. */
function declaration(type: DataType, name: string): string {
  if (type.kind === 'array') return declaration(type.element, `${name}[${type.length}]`);
  if (type.kind === 'float') return `${type.size === 4 ? 'float' : 'double'} ${name}`;
  if (type.kind === 'record') {
    const members = type.fields.map(({ name: member, type: own, bitWidth }) =>
      bitWidth === 8 * sizeOf(own) ? declaration(own, member) : `${declaration(own, member)} : ${bitWidth}`,
    );
    return `${type.isUnion ? 'union' : 'struct'} { ${members.map((member) => `${member};`).join(' ')} } ${name}`;
  }
  const integer = { 1: 'char', 2: 'short', 8: 'long long' }[sizeOf(type)] ?? 'int';
  return `${type.kind === 'integer' && type.signed ? 'signed' : 'unsigned'} ${integer} ${name}`;
}
