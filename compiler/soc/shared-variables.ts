/**
 * Decides where each variable of the accelerators lives. A trial link, with the marked functions left out, shows which
 * variables software still has. Those are in the RAM, at addresses that are pinned, and `extern` to the hardware. Any
 * other is the hardware's own, and is withheld from software.
 */
import type { Variable } from '../frontend/typing/tree.js';
import { sizeOf } from '../frontend/typing/types.js';
import { alignUp } from '../support/bits.js';
import { groupBy, lookup, obtain } from '../support/collections.js';
import { InputError } from '../support/diagnostics.js';
import { type Firmware, type Layout, objectOf, type Unit } from './firmware.js';
import { type ObjectSymbol, readLines, readSymbols, type Section } from './object-files.js';
import type { HardwareSource, StaticLocal } from './read-hardware.js';

/** A variable, as gcc compiled it. */
interface Home {
  readonly unit: Unit;
  readonly symbol: ObjectSymbol;
  readonly section: Section;
}

export class SharedVariables {
  private readonly linked: ReadonlySet<string>;
  /** By name, without the number that gcc gives a `static` variable in a function. */
  private readonly homes: ReadonlyMap<string, readonly Home[]>;
  private readonly statics: ReadonlyMap<string, readonly StaticLocal[]>;

  private constructor(
    private readonly source: HardwareSource,
    homes: readonly Home[],
    private readonly lines: ReadonlyMap<Unit, ReadonlyMap<string, number>>,
    linked: readonly ObjectSymbol[],
    private readonly exports: readonly string[],
  ) {
    this.linked = new Set(linked.map(({ name, source: file = '' }) => `${file} ${name}`));
    this.homes = groupBy(homes, ({ symbol }) => symbol.name.replace(/\.\d+$/, ''));
    this.statics = groupBy(source.statics.values(), ({ name }) => name);
  }

  /** `linked` are the symbols of the trial link. The `exports` are shared whether software uses them or not. */
  static async find(
    source: HardwareSource,
    firmware: Firmware,
    linked: readonly ObjectSymbol[],
    exports: readonly string[],
  ): Promise<SharedVariables> {
    const { root } = firmware.folder;
    const homes: Home[] = [];
    const lines = new Map<Unit, Map<string, number>>();
    for (const unit of firmware.units) {
      for (const symbol of await readSymbols(objectOf(unit), root))
        if (symbol.section) homes.push({ unit, symbol, section: symbol.section });
      if (unit.source !== undefined) lines.set(unit, await readLines(objectOf(unit), root));
    }
    return new SharedVariables(source, homes, lines, linked, exports);
  }

  isShared(variable: Variable): boolean {
    const home = this.homeOf(variable);
    return home !== undefined && (this.exports.includes(home.symbol.name) || this.isLinked(home));
  }

  /** A compound literal has no name by which to find it, so none of the hardware's may possibly be software's too. */
  checkLiterals(writable: readonly Variable[]): void {
    const literal = writable.find((variable) => variable.literal === 'compound' && variable.storage !== 'automatic');
    const isRival = (home: Home): boolean => this.isLinked(home) && !home.section.name.includes('rodata');
    if (literal && this.homes.get('__compound_literal')?.some(isRival))
      throw new InputError(
        'an accelerator uses this compound literal, and software may too',
        literal.location,
        'make it a variable with a name',
      );
  }

  /** Gives the `shared` variables addresses from `start` on. */
  pin(shared: readonly Variable[], start: number): Pick<Layout, 'pinned'> & { addresses: Map<Variable, number> } {
    const starts = new Map<Section, number>();
    const addresses = new Map<Variable, number>();
    let end = start;
    for (const variable of shared) {
      const { symbol, section } = this.checkedHomeOf(variable);
      const place = (): number => (end = alignUp(end, section.alignment) + section.size) - section.size;
      addresses.set(variable, obtain(starts, section, place) + symbol.value);
    }
    return { pinned: Array.from(starts, ([section, address]) => ({ ...section, address })), addresses };
  }

  /** The sections that hold nothing but one of these variables. */
  sectionsOf(variables: readonly Variable[]): Section[] {
    return variables.flatMap((variable) => {
      const home = this.homeOf(variable);
      return home && home.section.name.endsWith(`.${home.symbol.name}`) ? home.section : [];
    });
  }

  private isLinked({ unit, symbol: { binding, name } }: Home): boolean {
    return this.linked.has(`${binding === 'local' ? unit.file : ''} ${name}`);
  }

  private checkedHomeOf(variable: Variable): Home {
    const { name, type, location } = variable;
    const home = this.homeOf(variable);
    if (!home) throw new InputError(`the variable '${name}' is not defined`, location, 'name the file that defines it');
    if (/^\.t(data|bss)/.test(home.section.name))
      throw new InputError(`an accelerator cannot use the thread-local variable '${name}'`, location);
    // The initialiser of a flexible array member makes a record larger than its type.
    const isOpen =
      !variable.defined || (type.kind === 'record' && home.symbol.size > sizeOf(type) && variable.initializer);
    if (!isOpen && home.symbol.size !== sizeOf(type))
      throw new InputError(
        `'${name}' has ${home.symbol.size} bytes in software, but ${sizeOf(type)} in hardware`,
        location,
        "give it a type that does not depend on the compiler, and holds no 'long double'",
      );
    return home;
  }

  /**
   * Nothing for a literal, a variable of the library, the table that hwcc makes of an automatic array's initialiser, or
   * a variable that gcc found to be constant and did away with.
   */
  private homeOf(variable: Variable): Home | undefined {
    const { name, storage, literal, location } = variable;
    if (storage === 'automatic' || literal) return undefined;
    const homes = this.homes.get(name) ?? [];
    if (storage === 'external') {
      const bound = (binding: string): Home | undefined => homes.find(({ symbol }) => symbol.binding === binding);
      return bound('global') ?? bound('weak');
    }
    const unit = this.source.units.get(variable);
    if (unit) return homes.find((home) => home.unit === unit && home.symbol.name === name);
    const local = this.source.statics.get(location);
    return local?.name === name ? this.homeOfLocal(variable, local, homes) : undefined;
  }

  /** gcc numbers the namesakes in a file in an order of its own, so they are told apart by their lines. */
  private homeOfLocal(variable: Variable, { unit, name, line }: StaticLocal, all: readonly Home[]): Home | undefined {
    const homes = all.filter((home) => home.unit === unit && home.symbol.name !== name);
    const namesakes = lookup(this.statics, name).filter((other) => other.unit === unit);
    if (namesakes.length === 1 && homes.length <= 1) return homes.at(0);
    const lineOf = ({ symbol }: Home): number | undefined => lookup(this.lines, unit).get(symbol.name);
    const isClear = homes.every((home) => namesakes.filter((other) => other.line === lineOf(home)).length === 1);
    if (isClear) return homes.find((home) => lineOf(home) === line);
    throw new InputError(
      `this '${name}' cannot be told from another static variable of that name`,
      variable.location,
      'give it another name, or a line of its own',
    );
  }
}
