/** Declarations bring names into scope, and join the declarations of one function or object into one entity. */
import { formatLocation, InputError, type SourceLocation } from '../../support/diagnostics.js';
import type * as Ast from '../syntax/ast.js';
import { hasAttribute, requestedAlignment } from './attributes.js';
import type { Checker, Meaning } from './checker.js';
import { compatible, composite } from './compatibility.js';
import { evaluation, variableLengthArray } from './conversions.js';
import { describe } from './describe.js';
import { initialize, type InitialValue, requireComplete } from './objects.js';
import { recordType } from './tags.js';
import type { Entity, FunctionEntity, Statement, Variable } from './tree.js';
import { type CType, type FunctionType, hasVariableSize, qualified, VOID } from './types.js';
import { withLengths } from './variable-lengths.js';

export interface Declared<T extends CType = CType> {
  readonly name: string;
  readonly assemblerName?: string;
  readonly type: T;
  readonly keywords: readonly string[];
  readonly attributes: readonly Ast.Attribute[];
  readonly location: SourceLocation;
}

/** What has to happen where control passes the declaration. */
export function checkDeclaration(checker: Checker, { specifiers, declarators }: Ast.Declaration): Statement[] {
  const { keywords, named } = specifiers;
  if (declarators[0].name === undefined && (named?.kind === 'struct' || named?.kind === 'union')) {
    recordType(checker, named, true);
    return [];
  }
  const base = checker.specifiedType(specifiers);
  return declarators.flatMap((declarator) => {
    const { name, assemblerName, initializer, location } = declarator;
    if (name === undefined) return [];
    const attributes = [...specifiers.attributes, ...declarator.attributes];
    if (keywords.includes('__auto_type'))
      return declareInferred(checker, { name, assemblerName, type: base, keywords, attributes, location }, declarator);
    const [type, lengths] = withLengths(checker, () => checker.declaredType(base, declarator));
    const declared = { name, assemblerName, type, keywords, attributes, location };
    if (initializer && (keywords.includes('typedef') || type.kind === 'function'))
      throw new InputError(`'${name}' is not a variable, so it cannot be initialised`, location);
    if (keywords.includes('typedef')) declareTypedef(checker, declared);
    else if (type.kind === 'function') declareFunction(checker, { ...declared, type });
    else return [...lengths.map(evaluation), ...declareVariable(checker, declared, initializer)];
    return lengths.map(evaluation);
  });
}

export function redefinition(name: string, location: SourceLocation, earlier?: Meaning): InputError {
  const advice =
    earlier && 'location' in earlier ? `the earlier one is at ${formatLocation(earlier.location)}` : undefined;
  return new InputError(`redefinition of '${name}'`, location, advice);
}

function bind(checker: Checker, { name, location }: Declared, meaning: Meaning): void {
  const earlier = checker.names.findInnermost(name);
  const isRepeat = earlier?.kind === 'typedef' && meaning.kind === 'typedef' && compatible(earlier.type, meaning.type);
  if (earlier && earlier !== meaning && !isRepeat) throw redefinition(name, location, earlier);
  checker.names.declare(name, meaning);
}

function bindVariable(checker: Checker, declared: Declared, variable: Variable): void {
  // On an automatic variable it names a register.
  if (variable.storage !== 'automatic') variable.assemblerName ??= declared.assemblerName;
  variable.alignment = Math.max(variable.alignment ?? 0, requestedAlignment(checker, declared.attributes));
  bind(checker, declared, variable);
}

function declareTypedef(checker: Checker, declared: Declared): void {
  const alignment = requestedAlignment(checker, declared.attributes);
  bind(checker, declared, { kind: 'typedef', type: alignment ? { ...declared.type, alignment } : declared.type });
}

function requireAgreement(earlier: Entity, { name, type, location }: Declared): void {
  if (compatible(earlier.type, type)) return;
  const advice = `it is declared as ${describe(earlier.type)} at ${formatLocation(earlier.location)}`;
  throw new InputError(`conflicting types for '${name}': ${describe(type)}`, location, advice);
}

export function declareFunction(checker: Checker, declared: Declared<FunctionType>): FunctionEntity {
  const { name, type, keywords, attributes, location } = declared;
  const earlier = checker.entities.get(name);
  const entity: FunctionEntity =
    earlier?.kind === 'function'
      ? earlier
      : { kind: 'function', name, storage: 'external', type, location, attributes: new Set() };
  if (earlier && !entity.implicit) requireAgreement(earlier, declared);
  entity.type = entity.implicit ? type : composite(entity.type, type);
  entity.implicit = false;
  entity.assemblerName ??= declared.assemblerName;
  if (keywords.includes('static')) entity.storage = 'static';
  if (keywords.includes('inline') || hasAttribute(attributes, 'weak')) entity.weak = true;
  for (const attribute of ['always_inline', 'noinline', 'hwcall'] as const)
    if (hasAttribute(attributes, attribute)) entity.attributes.add(attribute);
  checker.entities.set(name, entity);
  bind(checker, declared, entity);
  return entity;
}

/** The name of an `__auto_type` comes into scope only after its initialiser. */
function declareInferred(
  checker: Checker,
  declared: Declared,
  { derivations, initializer }: Ast.Declarator,
): Statement[] {
  if (!initializer || initializer.kind === 'list' || derivations.length > 0)
    throw new InputError("'__auto_type' needs a plain name and an expression to initialise it", declared.location);
  const value = checker.value(initializer);
  return declareVariable(checker, { ...declared, type: qualified(value.type, declared.type) }, { checked: value });
}

function declareVariable(checker: Checker, declared: Declared, initializer?: InitialValue): Statement[] {
  const { name, type, keywords, location } = declared;
  if (checker.names.atFileScope || keywords.includes('extern')) {
    declareLinkedVariable(checker, declared, initializer);
    return [];
  }
  const storage = keywords.includes('static') ? 'static' : 'automatic';
  const variable: Variable = { kind: 'variable', name, storage, type, location, defined: true };
  bindVariable(checker, declared, variable);
  if (variable.assemblerName !== undefined) checker.namedLocals.push(variable);
  if (hasVariableSize(type)) return [evaluation(variableLengthArray(VOID, location))];
  if (initializer) initialize(checker, variable, initializer);
  requireComplete(variable);
  return storage === 'static' ? [] : [{ kind: 'declare', variable, location }];
}

function declareLinkedVariable(checker: Checker, declared: Declared, initializer?: InitialValue): void {
  const { name, type, keywords, attributes, location } = declared;
  if (hasVariableSize(type))
    throw new InputError(`the length of '${name}' must be constant`, location, "name it with '#define' or an 'enum'");
  const earlier = checker.entities.get(name);
  if (earlier) requireAgreement(earlier, declared);
  const storage = keywords.includes('static') ? 'static' : 'external';
  const variable: Variable =
    earlier?.kind === 'variable' ? earlier : { kind: 'variable', name, storage, type, location, defined: false };
  if (initializer && variable.initializer) throw redefinition(name, location, variable);
  if (initializer && !checker.names.atFileScope)
    throw new InputError(`'${name}' is 'extern', so it cannot be initialised here`, location);
  variable.type = composite(variable.type, type);
  if (hasAttribute(attributes, 'weak')) variable.weak = true;
  if (initializer || (!keywords.includes('extern') && !variable.defined)) {
    variable.defined = true;
    variable.location = location;
  }
  checker.entities.set(name, variable);
  bindVariable(checker, declared, variable);
  if (initializer) initialize(checker, variable, initializer);
}
