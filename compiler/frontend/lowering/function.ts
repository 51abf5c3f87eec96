/** Lowers one function to SSA. Faults in code that control cannot reach are dropped with that code. */
import { constructSsa } from '../../ir/construct-ssa.js';
import { sizeOf } from '../../ir/data-type.js';
import { type Operand, value, type Value } from '../../ir/operand.js';
import type { SsaFunction } from '../../ir/program.js';
import { withoutUnreachableBlocks } from '../../ir/traverse.js';
import { InputError, type Warn } from '../../support/diagnostics.js';
import type { Pragmas } from '../../support/directives.js';
import { PragmaReader } from '../pragmas/reader.js';
import { emitConversion } from '../typing/arithmetic.js';
import type { Expression, FunctionBody, FunctionEntity, Statement } from '../typing/tree.js';
import { isLongDouble, isScalar, widthOf } from '../typing/types.js';
import { goesByAddress, loweredSignature, passedObject, RESULT_PARAMETER } from './bulky-structs.js';
import { lowerEffect, lowerExpression } from './expressions.js';
import { FlowBuilder } from './flow-builder.js';
import { type LocalVariable, localVariablesOf } from './local-variables.js';
import { Lowerer } from './lowerer.js';
import type { Memory } from './memory.js';
import { LONG_DOUBLE } from './objects.js';
import { fitsInValue, livesInRegister, read, storageOf, write } from './places.js';
import { lowerReturn, lowerStatement } from './statements.js';
import type { Symbols } from './symbols.js';
import { pruneUnsetFlags } from './unset-flags.js';

class FunctionLowerer extends Lowerer {
  value(expression: Expression): Operand {
    const result = this.valueOrMemory(expression);
    return result.kind === 'memory' ? this.at(expression.location, () => read(this, result, expression.type)) : result;
  }

  valueOrMemory(expression: Expression): Operand | Memory {
    return this.at(expression.location, () => lowerExpression(this, expression));
  }

  effect(expression: Expression): void {
    this.at(expression.location, () => lowerEffect(this, expression));
  }

  statement(statement: Statement): void {
    this.at(statement.location, () => lowerStatement(this, statement));
  }
}

/** `locals` is left empty: it follows from the symbols that the function turns out to use. */
export function lowerFunction(
  entity: FunctionEntity,
  definition: FunctionBody,
  symbols: Symbols,
  warn: Warn,
  pragmas: Pragmas,
  onLocalVariable?: (variable: LocalVariable) => void,
): SsaFunction {
  const { type, body } = definition;
  const signature = loweredSignature(symbols, entity, type);
  const parameters = signature.parameters.map((parameter) => value(parameter.name, 8 * sizeOf(parameter.type)));
  const out = new FlowBuilder(parameters.map(({ name }) => name));
  const reader: PragmaReader = new PragmaReader(pragmas, {
    name: symbols.nameOf(entity),
    parameters: definition.parameters,
    blocks: out.blocks,
    symbolOf: (variable) => symbols.nameOf(lowerer.standIns.get(variable) ?? variable),
  });
  const resultObject = goesByAddress(symbols, entity, type.result)
    ? passedObject(value(RESULT_PARAMETER, 32), type.result)
    : undefined;
  const lowerer = new FunctionLowerer(out, symbols, type.result, resultObject, reader);
  for (const pragma of definition.pragmas) reader.read(pragma);
  out.location = entity.location;
  if ([type.result, ...type.parameters.map((parameter) => parameter.type)].some(isLongDouble))
    throw new InputError(LONG_DOUBLE[0], entity.location, LONG_DOUBLE[1]);
  fitsInValue(lowerer, type.result);
  receiveArguments(lowerer, entity, definition, parameters);
  lowerer.statement(body);
  lowerReturn(lowerer);

  const fn = withoutUnreachableBlocks({
    name: symbols.nameOf(entity),
    signature,
    parameters,
    resultWidth: signature.result.kind === 'void' ? 0 : widthOf(type.result),
    locals: [],
    blocks: out.blocks,
    attributes: [...entity.attributes].sort(),
    location: entity.location,
  });
  for (const fault of fn.blocks.flatMap(({ name }) => out.faults.get(name) ?? [])) {
    if (fault instanceof InputError) throw fault;
    warn(fault);
  }
  const flags = [...lowerer.registers.values()].flatMap(({ unset }) => unset ?? []);
  const plain = pruneUnsetFlags(fn, flags);
  const ssa = constructSsa(plain);
  if (onLocalVariable) for (const variable of localVariablesOf(lowerer, plain, ssa)) onLocalVariable(variable);
  return ssa;
}

function receiveArguments(
  lowerer: Lowerer,
  fn: FunctionEntity,
  { type, parameters }: FunctionBody,
  values: readonly Value[],
): void {
  const { out, registers } = lowerer;
  parameters.forEach((variable, position) => {
    const { name } = variable;
    const arriving = type.parameters[position].type;
    const converts = isScalar(arriving) && isScalar(variable.type) && arriving !== variable.type;
    const operand = converts ? emitConversion(out, values[position], arriving, variable.type) : values[position];
    const source = goesByAddress(lowerer.symbols, fn, arriving) ? passedObject(operand, arriving) : operand;
    const staysPut = livesInRegister(variable) && operand === values[position];
    if (livesInRegister(variable))
      registers.set(variable, {
        kind: 'register',
        name,
        value: staysPut ? values[position] : out.variable(operand.width, name),
      });
    if (!staysPut)
      lowerer.at(variable.location, () => write(lowerer, storageOf(lowerer, variable), variable.type, source));
  });
}
