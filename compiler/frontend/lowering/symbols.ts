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

  /** The `roots` keep their names whatever their linkage. */
  constructor(
    readonly linker: Linker,
    roots: readonly Entity[],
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

  private claim(entity: Entity, keepsName: boolean): string {
    const name = obtain(this.names, entity, () => (keepsName ? entity.name : this.supply.fresh(entity.name)));
    this.entities.set(name, entity);
    return name;
  }
}
