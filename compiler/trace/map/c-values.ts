/**
 * Collects the values of the C's variables during a run: of each local, of each scalar within an object, and, for an
 * array as a whole, those that are written to it, which a memory's data port will show.
 */
import type { LocalVariable } from '../../frontend/lowering/local-variables.js';
import type { Observer } from '../../fsmd/interpreter/index.js';
import { type DataType, elementSize, sizeOf } from '../../ir/data-type.js';
import { type MemoryObject, wordCount } from '../../ir/memory-object.js';
import type { Program } from '../../ir/program.js';
import { lookup, obtain, range } from '../../support/collections.js';
import type { SourceLocation } from '../../support/diagnostics.js';
import { stemOf } from '../../support/names.js';
import { watchLocals } from '../observe.js';
import { isUsers, ownersOf } from '../variables.js';
import { lowBits, Series } from './series.js';

export interface CVariable {
  /** As the C writes it: `acc`, `cpu.regs[5]`. */
  readonly name: string;
  readonly function?: string;
  readonly location?: SourceLocation;
  readonly type: DataType;
}

export interface TracedVariable extends CVariable {
  readonly width: number;
  /** Its lowest 32 bits, and the next 32. */
  readonly halves: readonly Series[];
  /** One element among so many that it is worth mentioning only if it is found. */
  readonly isMinor?: boolean;
}

/** A scalar, or a whole array of scalars, within an object. */
interface Part {
  readonly variable: TracedVariable;
  readonly bitOffset: number;
  /** Present for a whole array: its end, in bytes, and what is read from it, which counts if nothing is written. */
  readonly array?: { readonly end: number; readonly reads: TracedVariable };
}

/** The elements of an array are variables of their own up to the first size, and minor ones up to the second. */
const MOST_ELEMENTS = 32;
const MOST_MINOR_ELEMENTS = 1024;
const LOW_HALF = 0xffff_ffffn;

export class CValues {
  readonly observer: Observer;
  private readonly locals: ReadonlyMap<LocalVariable, TracedVariable>;
  private readonly objects: ReadonlyMap<string, ObjectValues>;
  private time = 0;

  constructor(program: Program, locals: readonly LocalVariable[]) {
    this.locals = new Map(locals.filter(isUsers).map((local) => [local, traced(variableOfLocal(local))]));
    const owners = ownersOf(program);
    const named = program.objects.filter((object) => isUsers(object) && isNamedInC(object));
    this.objects = new Map(named.map((object) => [object.name, new ObjectValues(object, owners.get(object.name))]));
    this.observer = {
      watch: watchLocals(program, [...this.locals.keys()], (local) => {
        const [low, high] = lookup(this.locals, local).halves;
        return (bits) => {
          if (typeof bits === 'number') return low.push(bits, this.time++);
          low.push(Number(bits & LOW_HALF), this.time);
          high.push(Number((bits >> 32n) & LOW_HALF), this.time++);
        };
      }),
      access: (_, action, index, word, mask) => {
        if ('object' in action) this.objects.get(action.object)?.access(index, word, mask, this.time++);
      },
    };
  }

  /** Those that had a value. */
  get variables(): TracedVariable[] {
    const all = [...[...this.objects.values()].flatMap((object) => object.variables), ...this.locals.values()];
    return all.filter(({ halves }) => halves[0].length > 0);
  }
}

export function variableOfLocal({ name, function: owner, location, type }: LocalVariable): CVariable {
  return { name, function: stemOf(owner), location, type };
}

/** Not a literal, nor the stack that stands in for recursion. */
export function isNamedInC({ name }: MemoryObject): boolean {
  return /^[\p{ID_Continue}$]+$/u.test(stemOf(name));
}

function traced(variable: CVariable, width = 8 * sizeOf(variable.type), isMinor?: boolean): TracedVariable {
  return { ...variable, width, isMinor, halves: [new Series(), new Series()] };
}

class ObjectValues {
  private readonly bytes: DataView;
  private readonly parts: Part[] = [];
  private readonly scalarsByWord = new Map<number, Part[]>();
  private readonly arrays: Part[];

  constructor(
    private readonly object: MemoryObject,
    private readonly owner: string | undefined,
  ) {
    // With room to read eight bytes from anywhere.
    const bytes = new Uint8Array(wordCount(object) * object.wordBytes + 8);
    bytes.set(object.initial);
    this.bytes = new DataView(bytes.buffer);
    this.addParts(stemOf(object.name), object.type, 0, 8 * sizeOf(object.type), 1);
    this.arrays = this.parts.filter(({ array }) => array);
  }

  get variables(): TracedVariable[] {
    return this.parts.flatMap(({ variable, array }) => {
      const { length } = variable.halves[0];
      if (array) return length > 0 ? variable : array.reads;
      return length > 1 || !variable.name.includes('[') ? variable : [];
    });
  }

  /** Without a `mask` it is a read, which shows what the word started with, or what the host has set it to. */
  access(index: number, word: bigint, mask: number | undefined, time: number): void {
    const { wordBytes, storage } = this.object;
    const start = index * wordBytes;
    if (wordBytes === 8) this.bytes.setBigUint64(start, word, true);
    else if (wordBytes === 4) this.bytes.setUint32(start, Number(word), true);
    else if (wordBytes === 2) this.bytes.setUint16(start, Number(word), true);
    else this.bytes.setUint8(start, Number(word));
    const isWritten = (offset: number): boolean =>
      mask !== undefined && (offset < start || ((mask >> (offset - start)) & 1) === 1);
    for (const { variable, bitOffset } of this.scalarsByWord.get(index) ?? [])
      if (storage !== 'automatic' || isWritten(bitOffset >> 3)) this.sample(variable, bitOffset, time);
    for (const { variable, bitOffset, array } of this.arrays) {
      const [first, stride] = [bitOffset / 8, variable.width / 8];
      const from = Math.max(first, start - ((start - first) % stride));
      for (let offset = from; array && offset < Math.min(array.end, start + wordBytes); offset += stride)
        if (mask === undefined || isWritten(offset))
          this.sample(mask === undefined ? array.reads : variable, 8 * offset, time);
    }
  }

  private sample({ halves, width }: TracedVariable, bitOffset: number, time: number): void {
    const [offset, shift] = [bitOffset >> 3, bitOffset & 7];
    const [low, high] = [this.bytes.getInt32(offset, true), this.bytes.getInt32(offset + 4, true)];
    halves[0].push(lowBits(shift === 0 ? low : (low >>> shift) | (high << (32 - shift)), Math.min(width, 32)), time);
    if (width > 32) halves[1].push(lowBits(high >>> shift, width - 32), time);
  }

  /** `copies` is the number of elements of the arrays that it lies in. */
  private addParts(name: string, type: DataType, bitOffset: number, width: number, copies: number): void {
    const described = { name, function: this.owner, location: this.object.location, type };
    if (type.kind === 'record') {
      for (const field of type.fields.filter((each) => each.name || each.type.kind === 'record'))
        this.addParts(
          field.name ? `${name}.${field.name}` : name,
          field.type,
          bitOffset + field.bitOffset,
          field.bitWidth,
          copies,
        );
    } else if (type.kind === 'array') {
      if (copies === 1 && !holdsRecords(type)) {
        const [variable, reads] = range(2).map(() => traced(described, 8 * elementSize(type)));
        this.parts.push({ variable, bitOffset, array: { end: bitOffset / 8 + sizeOf(type), reads } });
      }
      const stride = 8 * sizeOf(type.element);
      for (const index of range(copies * type.length <= MOST_MINOR_ELEMENTS && !this.object.readOnly ? type.length : 0))
        this.addParts(`${name}[${index}]`, type.element, bitOffset + index * stride, stride, copies * type.length);
    } else if (width > 0) {
      const part = { variable: traced(described, width, copies > MOST_ELEMENTS), bitOffset };
      this.parts.push(part);
      const wordWidth = 8 * this.object.wordBytes;
      for (let word = Math.floor(bitOffset / wordWidth); word * wordWidth < bitOffset + width; word++)
        obtain(this.scalarsByWord, word, () => []).push(part);
    }
  }
}

function holdsRecords(type: DataType): boolean {
  return type.kind === 'array' ? holdsRecords(type.element) : type.kind === 'record';
}
