/**
 * Builds the firmware with gcc. The user's files are compiled whole and unchanged, so that gcc sees all that a marked
 * function may read and write. Only in the link does the function give way: its symbol is set to its control register,
 * and whatever nothing else needs is collected as garbage.
 */
import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { packageFile } from '../support/package-files.js';
import { range } from '../support/collections.js';
import { CODE_BASE, LARGEST_RAM, type Ram, RAM_BASE } from './address-map.js';
import { type Folder, hexadecimalWord } from './folder.js';
import { type ObjectSymbol, readSymbols, type Section, valueOf } from './object-files.js';
import type { SocOptions } from './options.js';
import type { Piece } from './printing.js';
import { responseFile, runBinutil, runGcc } from './toolchain.js';

/** A file that gcc compiles. */
export interface Unit {
  /** Its name in the folder `firmware`. */
  readonly file: string;
  /** The user's file that it stands for, if any. */
  readonly source?: string;
}

/** A marked function, where it is defined. */
export interface Definition {
  readonly unit: Unit;
  readonly name: string;
  readonly isStatic: boolean;
}

/** What the hardware fixes of the firmware's addresses. */
export interface Layout {
  readonly ram: Ram;
  readonly entries: readonly { readonly symbol: string; readonly address: number }[];
  readonly pinned: readonly (Section & { readonly address: number })[];
  readonly withheld: readonly Section[];
}

/** The jump at the reset address, just above the stack. */
export const RESET_BYTES = 8;

/**
 * Arithmetic is the accelerators'. Version 2.2 of the ISA has the CSR instructions in RV32I, as the libraries do. With
 * DWARF 5 the linker names the wrong file in its errors.
 */
const FLAGS = `-march=rv32im -mabi=ilp32 -misa-spec=2.2 --specs=picolibc.specs -O2 -gdwarf-4 -Iinclude -DHWCC_SOC=1
  -fwrapv -fno-strict-aliasing -ffp-contract=off -Wno-attributes -imacros firmware/integers.h`.split(/\s+/);
/** These give types one layout, and each variable a section and a symbol of its own. The user's cannot undo them. */
const FIXED_FLAGS = `-fsigned-char -fno-short-enums -fno-short-wchar -fno-pack-struct
  -ffunction-sections -fdata-sections -fno-section-anchors -fno-common -fno-lto`.split(/\s+/);
const STUBS: Unit = { file: 'stubs.c' };
const FLATTEN = ['-O', 'binary', 'firmware.elf', 'firmware.bin'];

function stemOf({ file }: Unit): string {
  return `firmware/${path.parse(file).name}`;
}

export function objectOf(unit: Unit): string {
  return `${stemOf(unit)}.o`;
}

/** A static function is made global, under a name that no other has. */
export function symbolOf({ unit, name, isStatic }: Definition): string {
  return isStatic ? `${name}.${path.parse(unit.file).name}` : name;
}

export class Firmware {
  readonly units: readonly Unit[];
  private readonly marked = new Map<Unit, readonly Definition[]>();

  constructor(
    readonly folder: Folder,
    private readonly sources: readonly string[],
    private readonly options: SocOptions,
  ) {
    const own = sources.map((source, at) => ({ file: `unit-${at + 1}${/\.s$/i.test(source) ? '.S' : '.c'}`, source }));
    this.units = [...['start.S', 'system.c', 'calls.c'].map((file) => ({ file })), STUBS, ...own];
  }

  /** Compiles the program as if nothing were marked. */
  async compile(): Promise<void> {
    for (const part of ['include', 'firmware'])
      for (const file of readdirSync(packageFile(`runtime-ip/soc/${part}`)))
        this.folder.write(`${part}/${file}`, readFileSync(packageFile(`runtime-ip/soc/${part}/${file}`)));
    this.folder.write('firmware/gcc.flags', responseFile([...FLAGS, ...(this.options.gccFlags ?? []), ...FIXED_FLAGS]));
    this.folder.render('firmware/stubs.c', { stubs: [], pieces: [] });
    for (const unit of this.units) {
      this.describe(unit, []);
      await this.gcc(this.compileArguments(unit), true);
    }
  }

  /** Compiles again the units that define these functions, so that a link can replace them. */
  async mark(definitions: readonly Definition[]): Promise<void> {
    for (const unit of this.units) {
      const own = definitions.filter((definition) => definition.unit === unit);
      if (own.length === (this.marked.get(unit)?.length ?? 0)) continue;
      this.marked.set(unit, own);
      this.describe(unit, own);
      await this.gcc(this.compileArguments(unit));
      await runBinutil('objcopy', renameArguments(unit), this.folder.root);
    }
  }

  async compileStubs(stubs: readonly object[], pieces: readonly Piece[]): Promise<void> {
    this.folder.render('firmware/stubs.c', { stubs, pieces });
    await this.gcc(this.compileArguments(STUBS));
  }

  preprocess(unit: Unit): Promise<string> {
    return this.gcc(['@firmware/gcc.flags', `@${stemOf(unit)}.flags`, '-E', '-P', `firmware/${unit.file}`]);
  }

  /** Links with all the RAM that there could be. `size` is what the firmware takes above the stack. */
  async measure(layout: Layout, folder = this.folder): Promise<{ size: number; symbols: ObjectSymbol[] }> {
    await this.link({ ...layout, ram: { ...layout.ram, size: 4 * LARGEST_RAM } }, folder);
    const symbols = await readSymbols('firmware.elf', folder.root);
    return { size: valueOf(symbols, '__heap_start') - RAM_BASE - layout.ram.stack, symbols };
  }

  /** Makes the program, its bytes from the reset address on, and the image of the whole RAM. */
  async finish(layout: Layout, folder = this.folder): Promise<void> {
    await this.link(layout, folder);
    await runBinutil('objcopy', FLATTEN, folder.root);
    for (const name of ['firmware.elf', 'firmware.bin']) folder.keep(name);
    folder.write('firmware.hex', imageOf(layout.ram, folder.read('firmware.bin')));
  }

  /** The commands that have built it, for the Makefile. */
  async recipe(): Promise<object> {
    for (const [unit, definitions] of this.marked) await this.recordCode(unit, definitions);
    const units = this.units.map((unit) => ({
      stem: stemOf(unit),
      compile: this.compileArguments(unit),
      rename: this.marked.has(unit) && renameArguments(unit),
    }));
    return { units, link: this.linkArguments(), flatten: FLATTEN };
  }

  /** Keeps gcc's code for the marked functions. It never runs, but by it Make sees that the hardware is out of date. */
  private async recordCode(unit: Unit, definitions: readonly Definition[]): Promise<void> {
    const names = definitions.map(symbolOf);
    const symbols = await readSymbols(objectOf(unit), this.folder.root);
    const sections = symbols.flatMap(({ name, section }) => (section && names.includes(name) ? section.name : []));
    const args = ['--full-contents', ...sections.map((name) => `--section=${name}`), objectOf(unit)];
    this.folder.write(`${stemOf(unit)}.marked`, responseFile(args));
    const dump = await runBinutil('objdump', args, this.folder.root);
    this.folder.write(`${stemOf(unit)}.code`, dump.replace(/^(?! ).*\n/gm, ''));
  }

  private async link(layout: Layout, folder: Folder): Promise<void> {
    const last = layout.pinned.at(-1);
    const pinnedEnd = last ? last.address + last.size : RAM_BASE + layout.ram.stack + RESET_BYTES;
    folder.render('firmware/link.ld', {
      ...layout,
      codeBase: CODE_BASE,
      ramBase: RAM_BASE,
      resetBytes: RESET_BYTES,
      pinnedEnd,
    });
    await runGcc(this.linkArguments(), folder.root, this.sources);
  }

  private describe(unit: Unit, marked: readonly Definition[]): void {
    if (unit.source === undefined) return;
    const { includeDirectories = [], macros = [] } = this.options;
    const names = marked.map(({ name }) => name);
    const flags = [
      ...includeDirectories.map((directory) => `-I${path.resolve(directory)}`),
      ...macros.map(({ kind, text }) => `-${kind === 'define' ? 'D' : 'U'}${text}`),
      ...names.map((name) => `-fno-builtin-${name}`),
      `-ffile-prefix-map=${process.cwd()}${path.sep}=`,
      ...['-include', path.resolve(unit.source)],
    ];
    this.folder.write(`${stemOf(unit)}.flags`, responseFile(flags));
    this.folder.render(`firmware/${unit.file}`, { stem: path.parse(unit.file).name, marked: names }, 'unit.c');
    if (marked.length === 0) return;
    // Weak, since an inline function has now been defined in each file that has it.
    const renaming = marked.flatMap((definition) => {
      const symbol = symbolOf(definition);
      if (!definition.isStatic) return `--weaken-symbol=${symbol}`;
      return [`--redefine-sym=${definition.name}=${symbol}`, `--globalize-symbol=${symbol}`];
    });
    this.folder.write(`${stemOf(unit)}.symbols`, responseFile(renaming));
  }

  private compileArguments(unit: Unit): string[] {
    const own = unit.source === undefined ? [] : [`@${stemOf(unit)}.flags`];
    return ['@firmware/gcc.flags', ...own, '-c', `firmware/${unit.file}`, '-o', objectOf(unit)];
  }

  private linkArguments(): string[] {
    const script = ['-nostartfiles', '-Tfirmware/link.ld', '-Wl,--gc-sections,--no-warn-rwx-segments'];
    return ['@firmware/gcc.flags', ...script, ...this.units.map(objectOf), '-lm', '-o', 'firmware.elf'];
  }

  private gcc(args: readonly string[], warns = false): Promise<string> {
    return runGcc(args, this.folder.root, this.sources, warns ? this.options.warn : undefined);
  }
}

function renameArguments(unit: Unit): string[] {
  return [`@${stemOf(unit)}.symbols`, objectOf(unit)];
}

/** For `$readmemh`: every word of the RAM, one a line. */
export function imageOf({ size, stack }: Ram, firmware: Uint8Array): string {
  const bytes = Buffer.alloc(size);
  bytes.set(firmware, stack);
  return range(size / 4)
    .map((word) => `${hexadecimalWord(bytes.readUInt32LE(4 * word))}\n`)
    .join('');
}
