/** Function definitions, old-style ones included. */
import { InputError } from '../../support/diagnostics.js';
import { suggestName } from '../suggest.js';
import type * as Ast from '../syntax/ast.js';
import type { Checker, OpenFunction } from './checker.js';
import { evaluation, promotedType } from './conversions.js';
import { declareFunction, redefinition } from './declarations.js';
import { declareParameter, parameterType } from './declarators.js';
import { describe } from './describe.js';
import { requireComplete } from './objects.js';
import { checkPragmas } from './pragmas.js';
import type { Variable } from './tree.js';
import { type CType, DOUBLE, type FunctionType, isComplete, isVariablyModified, type Parameter } from './types.js';
import { withLengths } from './variable-lengths.js';

export function checkFunction(checker: Checker, syntax: Ast.FunctionDefinition): void {
  const { specifiers, declarator, body, pragmas } = syntax;
  const { name = '', location } = declarator;
  const type = checker.typeName(syntax);
  if (type.kind !== 'function' || specifiers.keywords.includes('typedef'))
    throw new InputError("expected ';'", body.location);
  if (type.result.kind === 'record' && !isComplete(type.result))
    throw new InputError(`'${name}' returns the incomplete type ${describe(type.result)}`, location);
  const attributes = [...specifiers.attributes, ...declarator.attributes];
  const entity = declareFunction(checker, { name, type, keywords: specifiers.keywords, attributes, location });
  if (entity.definition) throw redefinition(name, location, entity);
  entity.location = location;
  const declared = type.prototyped ? type.parameters : oldStyleParameters(checker, type, syntax.parameterDeclarations);
  const open: OpenFunction = { entity, labels: new Map(), enclosing: {} };
  checker.function = open;
  checker.inScope(() => {
    const [parameters, lengths] = withLengths(checker, () => declareParameters(checker, declared, type, declarator));
    const statements = [
      ...lengths.map(evaluation),
      ...body.statements.map((statement) => checker.statement(statement)),
    ];
    const prototype =
      entity.type.prototyped && entity.type.parameters.length === declared.length ? entity.type : undefined;
    const arriving = declared.map((parameter, position) => ({
      ...parameter,
      type: type.prototyped ? parameter.type : (prototype?.parameters[position].type ?? arrivingType(parameter.type)),
    }));
    entity.definition = {
      type: { ...type, parameters: arriving },
      parameters,
      body: { kind: 'block', statements, location: body.location },
      pragmas: checkPragmas(checker, pragmas),
    };
  });
  checker.function = undefined;
  requireLabels(open);
}

/** The lengths that depend on earlier parameters are worked out anew, now that those are variables of the body. */
function declareParameters(
  checker: Checker,
  declared: readonly Parameter[],
  { prototyped }: FunctionType,
  { derivations, location }: Ast.Declarator,
): Variable[] {
  const list = derivations.at(-1);
  return declared.map(({ name, type }, position) => {
    const syntax = prototyped && list?.kind === 'function' ? list.parameters[position] : undefined;
    const variable: Variable = {
      kind: 'variable',
      name: name?.text ?? 'unnamed',
      storage: 'automatic',
      type: syntax ? withItsLengths(checker, type, syntax) : type,
      location: name?.location ?? location,
      defined: true,
    };
    requireComplete(variable);
    if (name) checker.names.declare(name.text, variable);
    return variable;
  });
}

/** The outermost length is no part of a parameter's type, but its side effects happen all the same. */
function withItsLengths(checker: Checker, type: CType, { specifiers, declarator }: Ast.TypeName): CType {
  if (isVariablyModified(type)) return parameterType(checker, checker.specifiedType(specifiers), declarator);
  const outermost = declarator.derivations.at(-1);
  if (outermost?.kind === 'array' && outermost.length) checker.lengths.push(checker.value(outermost.length));
  return type;
}

function arrivingType(type: CType): CType {
  return type.kind === 'float' && type.size < DOUBLE.size ? DOUBLE : promotedType(type);
}

/** A name that no declaration mentions stays an `int`. */
function oldStyleParameters(checker: Checker, type: FunctionType, declarations: readonly Ast.Statement[]): Parameter[] {
  const parameters = [...type.parameters];
  checker.inScope(() => {
    for (const declaration of declarations) {
      if (declaration.kind !== 'declaration') continue;
      const base = checker.specifiedType(declaration.specifiers);
      for (const declarator of declaration.declarators) {
        const position = parameters.findIndex(({ name }) => name?.text === declarator.name);
        if (position < 0)
          throw new InputError(`'${declarator.name}' is not in the list of parameters`, declarator.location);
        parameters[position] = declareParameter(checker, base, declarator);
      }
    }
  });
  return parameters;
}

function requireLabels({ labels }: OpenFunction): void {
  const all = [...labels.values()];
  const missing = all.find(({ defined }) => !defined);
  if (!missing) return;
  const defined = all.filter((label) => label.defined).map(({ name }) => name);
  throw new InputError(
    `use of undeclared label '${missing.name}'`,
    missing.location,
    suggestName(missing.name, defined),
  );
}
