/** Joins translation units: finds the one definition of each external name, in the user's files or else in the library. */
import { obtain } from '../support/collections.js';
import { formatLocation, InputError } from '../support/diagnostics.js';
import { libraryFileDefining } from './library.js';
import type { Entity, FunctionEntity, TranslationUnit } from './typing/tree.js';
import { sizeOf } from './typing/types.js';

const BUILTIN = '__builtin_';

export function isDefined(entity: Entity): boolean {
  return entity.kind === 'function' ? entity.definition !== undefined : entity.defined;
}

/** The name by which it is linked. */
export function symbolOf({ name, assemblerName }: Entity): string {
  return assemblerName ?? name;
}

export class Linker {
  /** Everything with linkage in the user's files. */
  readonly entities: Entity[] = [];
  readonly misalignedSizes = new Set<number>();
  private readonly externals = new Map<string, Entity>();
  /** Declarations whose symbol is that of something `static` in their own file. */
  private readonly aliases = new Map<Entity, Entity>();
  /** The library's own mentions of its functions, which mean those whatever the user defines. */
  private readonly withinLibrary = new Set<Entity>();
  private readonly libraryUnits = new Map<string, TranslationUnit | undefined>();

  constructor(private readonly readLibraryFile: (file: string) => TranslationUnit) {}

  add(unit: TranslationUnit): void {
    for (const size of unit.misalignedSizes) this.misalignedSizes.add(size);
    const statics = [...unit.entities.values(), ...unit.namedLocals].filter(({ storage }) => storage === 'static');
    const own = new Map(statics.filter(isDefined).map((entity) => [symbolOf(entity), entity]));
    for (const entity of unit.entities.values()) {
      this.entities.push(entity);
      const symbol = symbolOf(entity);
      const [target, earlier] = [own.get(symbol), this.externals.get(symbol)];
      if (target && !isDefined(entity)) this.aliases.set(entity, target);
      else if (entity.storage === 'external') this.externals.set(symbol, earlier ? merge(earlier, entity) : entity);
    }
  }

  /** The definition; where there is none, one declaration that stands for all. */
  resolve(entity: Entity): Entity {
    const own = this.usersOwn(entity);
    if (own && (isDefined(own) || entity.storage !== 'external')) return own;
    const fromLibrary = entity.kind === 'function' ? this.libraryFunction(symbolOf(entity)) : undefined;
    return fromLibrary ?? obtain(this.externals, symbolOf(entity), () => entity);
  }

  isDefinedByUser(entity: Entity): boolean {
    const own = this.usersOwn(entity);
    return own !== undefined && isDefined(own);
  }

  private usersOwn(entity: Entity): Entity | undefined {
    if (this.withinLibrary.has(entity) && entity.storage === 'external') return undefined;
    return this.aliases.get(entity) ?? (entity.storage === 'external' ? this.externals.get(symbolOf(entity)) : entity);
  }

  /** `__builtin_f` is the library's `f`, even where the user defines another. */
  libraryFunction(name: string): FunctionEntity | undefined {
    const file = libraryFileDefining(name);
    if (file === undefined)
      return name.startsWith(BUILTIN) ? this.libraryFunction(name.slice(BUILTIN.length)) : undefined;
    if (!this.libraryUnits.has(file)) {
      // While it is being read, a file may ask for its own functions.
      this.libraryUnits.set(file, undefined);
      const unit = this.readLibraryFile(file);
      this.libraryUnits.set(file, unit);
      for (const entity of unit.entities.values()) if (libraryFileDefining(entity.name)) this.withinLibrary.add(entity);
    }
    const entity = this.libraryUnits.get(file)?.entities.get(name);
    return entity?.kind === 'function' ? entity : undefined;
  }
}

const [DECLARED, WEAK, TENTATIVE, DEFINED] = [0, 1, 2, 3];

function strengthOf(entity: Entity): number {
  if (!isDefined(entity)) return DECLARED;
  if (entity.weak) return WEAK;
  return entity.kind === 'variable' && !entity.initializer ? TENTATIVE : DEFINED;
}

/** Tentative definitions are merged, as old programs expect. */
function merge(earlier: Entity, later: Entity): Entity {
  const [before, after] = [strengthOf(earlier), strengthOf(later)];
  const elsewhere = formatLocation(earlier.location);
  if (earlier.kind !== later.kind) {
    if (Math.min(before, after) === DECLARED && before !== after) return before > after ? earlier : later;
    throw new InputError(
      `'${symbolOf(later)}' is a ${later.kind} here, but a ${earlier.kind} at ${elsewhere}`,
      later.location,
    );
  }
  if (before === DEFINED && after === DEFINED)
    throw new InputError(
      `'${symbolOf(later)}' is defined twice`,
      later.location,
      `the other is at ${elsewhere}; make one 'static'`,
    );
  const [kept, dropped] =
    (after - before || sizeOf(later.type) - sizeOf(earlier.type)) > 0 ? [later, earlier] : [earlier, later];
  if (kept.kind === 'function' && dropped.kind === 'function')
    for (const attribute of dropped.attributes) kept.attributes.add(attribute);
  return kept;
}
