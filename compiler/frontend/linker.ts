/** Joins translation units: finds the one definition of each external name, in the user's files or else in the library. */
import { lookup, obtain } from '../support/collections.js';
import { formatLocation, InputError } from '../support/diagnostics.js';
import { libraryFileDefining } from './library.js';
import type { Entity, FunctionEntity, TranslationUnit } from './typing/tree.js';
import { sizeOf } from './typing/types.js';

const BUILTIN = '__builtin_';

export function isDefined(entity: Entity): boolean {
  return entity.kind === 'function' ? entity.definition !== undefined : entity.defined;
}

export class Linker {
  /** Everything with linkage in the user's files. */
  readonly entities: Entity[] = [];
  readonly misalignedSizes = new Set<number>();
  private readonly externals = new Map<string, Entity>();
  /** The library's own mentions of its functions, which mean those whatever the user defines. */
  private readonly withinLibrary = new Set<Entity>();
  private readonly libraryUnits = new Map<string, TranslationUnit | undefined>();

  constructor(private readonly readLibraryFile: (file: string) => TranslationUnit) {}

  add(unit: TranslationUnit): void {
    for (const size of unit.misalignedSizes) this.misalignedSizes.add(size);
    for (const entity of unit.entities.values()) {
      this.entities.push(entity);
      const earlier = this.externals.get(entity.name);
      if (entity.storage === 'external') this.externals.set(entity.name, earlier ? merge(earlier, entity) : entity);
    }
  }

  /** The definition; where there is none, one declaration that stands for all. */
  resolve(entity: Entity): Entity {
    if (entity.storage !== 'external') return entity;
    if (this.isDefinedByUser(entity)) return lookup(this.externals, entity.name);
    const fromLibrary = entity.kind === 'function' ? this.libraryFunction(entity.name) : undefined;
    return fromLibrary ?? obtain(this.externals, entity.name, () => entity);
  }

  isDefinedByUser(entity: Entity): boolean {
    if (this.withinLibrary.has(entity)) return false;
    const own = entity.storage === 'external' ? this.externals.get(entity.name) : entity;
    return own !== undefined && isDefined(own);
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
      `'${later.name}' is a ${later.kind} here, but a ${earlier.kind} at ${elsewhere}`,
      later.location,
    );
  }
  if (before === DEFINED && after === DEFINED)
    throw new InputError(
      `'${later.name}' is defined twice`,
      later.location,
      `the other is at ${elsewhere}; make one 'static'`,
    );
  const [kept, dropped] =
    (after - before || sizeOf(later.type) - sizeOf(earlier.type)) > 0 ? [later, earlier] : [earlier, later];
  if (kept.kind === 'function' && dropped.kind === 'function')
    for (const attribute of dropped.attributes) kept.attributes.add(attribute);
  return kept;
}
