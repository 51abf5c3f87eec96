/** The IR's names for functions and objects. An external one keeps its C name; others give way where names clash. */
import { lookup, obtain } from '../../support/collections.js';
import { NameSupply } from '../../support/names.js';
import { isDefined, type Linker } from '../linker.js';
import type { Entity } from '../typing/tree.js';

export class Symbols {
  private readonly supply: NameSupply;
  private readonly unclaimed: Set<string>;
  private readonly names = new Map<Entity, string>();
  private readonly entities = new Map<string, Entity>();
  private addressed?: ReadonlySet<Entity>;

  /** The `roots` keep their names whatever their linkage. A host answers the calls of the function named `intercepted`. */
  constructor(
    readonly linker: Linker,
    private readonly roots: readonly Entity[],
    private readonly intercepted?: string,
  ) {
    const externals = linker.entities.filter(({ storage }) => storage === 'external');
    this.unclaimed = new Set([...roots, ...externals].map(({ name }) => name));
    this.supply = new NameSupply(this.unclaimed);
    for (const root of roots) this.claim(root, this.unclaimed.delete(root.name));
    for (const entity of linker.entities) if (isDefined(entity)) this.nameOf(entity);
  }

  nameOf(declaration: Entity): string {
    const entity = this.linker.resolve(declaration);
    return (
      this.names.get(entity) ?? this.claim(entity, entity.storage === 'external' && this.unclaimed.delete(entity.name))
    );
  }

  entityNamed(name: string): Entity {
    return lookup(this.entities, name);
  }

  /** Whether the function is defined, and no port, register or pointer leads to it, so that its signature is free. */
  isOnlyCalledByName(fn: Entity): boolean {
    const { linker } = this;
    this.addressed ??= new Set(
      linker.entities.filter(({ addressTaken }) => addressTaken).map((entity) => linker.resolve(entity)),
    );
    const isEntry = this.roots.includes(fn) || fn.name === this.intercepted || this.addressed.has(fn);
    return fn.kind === 'function' && isDefined(fn) && !isEntry && !fn.attributes.has('hwcall');
  }

  private claim(entity: Entity, keepsName: boolean): string {
    const name = obtain(this.names, entity, () => (keepsName ? entity.name : this.supply.fresh(entity.name)));
    this.entities.set(name, entity);
    return name;
  }
}
