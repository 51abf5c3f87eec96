/**
 * Flattens an initialiser into the parts of the object that it gives a value (C11 6.7.9). A stack of frames holds the
 * "current object" at each level, so that braces left out and designators are one mechanism: both push frames.
 *
 *     struct { int a[2]; char c; } s = { 1, 2, .a[0] = 3 };      ⇒      bit 0: 1, bit 32: 2, bit 0: 3
 */
import { obtain } from '../../support/collections.js';
import { InputError, type SourceLocation } from '../../support/diagnostics.js';
import { checkValueCount, MAX_OBJECT_BYTES } from '../../support/limits.js';
import { suggestName } from '../suggest.js';
import type * as Ast from '../syntax/ast.js';
import type { Checker } from './checker.js';
import { compatibleUnqualified } from './compatibility.js';
import { requireInteger } from './constants.js';
import { convertForAssignment } from './conversions.js';
import { describe } from './describe.js';
import { constantOf, stringLiteral } from './literals.js';
import { memberNames, pathToMember } from './places.js';
import type { Expression, InitializedPart, Initializer } from './tree.js';
import { type CType, isBool, type Member, membersOf, type RecordDefinition, sizeOf } from './types.js';

interface Frame {
  /** With its offset from the start of the whole object. */
  readonly object: Member;
  position: number;
}

/** `type` gains its length where it is an array without one. */
export function checkInitializer(
  checker: Checker,
  type: CType,
  syntax: Ast.Initializer,
): { type: CType; initializer: Initializer } {
  const flattener = new Flattener(checker);
  flattener.initialize({ type, bitOffset: 0 }, syntax);
  const isOpen = type.kind === 'array' && type.length === undefined;
  const length = isOpen ? Math.ceil(flattener.end / (8 * Math.max(1, sizeOf(type.element)))) : 0;
  return { type: isOpen ? { ...type, length } : type, initializer: flattener.parts() };
}

function isAggregate({ kind }: CType): boolean {
  return kind === 'array' || kind === 'record';
}

function isCharacterArray(type: CType): boolean {
  return type.kind === 'array' && type.element.kind === 'integer';
}

function bitsIn({ type, bitWidth }: Member): number {
  return bitWidth ?? 8 * sizeOf(type);
}

function childOf({ object: { type, bitOffset }, position }: Frame): Member | undefined {
  if (type.kind === 'array') {
    if (position >= (type.length ?? Infinity)) return undefined;
    return { type: type.element, bitOffset: bitOffset + 8 * position * sizeOf(type.element) };
  }
  const member = type.kind === 'record' ? membersOf(type).at(position) : undefined;
  return member && { ...member, bitOffset: bitOffset + member.bitOffset };
}

function isUnion(type: CType): boolean {
  return type.kind === 'record' && type.record.keyword === 'union';
}

function advance(frame: Frame): void {
  frame.position = isUnion(frame.object.type) ? Infinity : frame.position + 1;
}

class Flattener {
  /** The bit after the last that has been mentioned. */
  end = 0;
  /** An entry without a value forgets what the entries before it said of its object. */
  private readonly log: (Member | InitializedPart)[] = [];
  private forgets = false;
  /** For each union, by its offset. */
  private readonly chosenMembers = new Map<RecordDefinition, Map<number, number>>();
  /** A range designator uses one expression many times. */
  private readonly values = new Map<Ast.Expression, Expression>();

  constructor(private readonly checker: Checker) {}

  initialize(object: Member, syntax: Ast.Initializer): void {
    const { type } = object;
    const only = syntax.kind === 'list' && syntax.items.length === 1 ? syntax.items[0] : undefined;
    const text = only?.designators.length === 0 ? only.value : syntax;
    if (text.kind === 'string' && type.kind === 'array' && isCharacterArray(type))
      return this.string(object, type.element, text);
    this.clear(object);
    if (syntax.kind !== 'list') {
      if (type.kind === 'array') throw new InputError('an array is initialised with a list in braces', syntax.location);
      return this.add(object, convertForAssignment(this.valueOf(syntax), type, 'initialisation', this.checker.warn));
    }
    if (isAggregate(type)) this.list(object, syntax);
    else if (syntax.items.length > 0) this.initialize(object, syntax.items[0].value);
    this.extendOver(object, syntax.location);
  }

  private list(object: Member, { items }: Ast.InitializerList): void {
    let frames: Frame[] = [{ object, position: 0 }];
    for (const { designators, value } of items) {
      if (designators.length > 0) frames = this.designate([{ object, position: 0 }], designators, value);
      else this.next(frames, value);
    }
  }

  /** Gives `value` to the current object, or to the first thing within it that can take it; then moves on. */
  private next(frames: Frame[], value: Ast.Initializer): void {
    for (;;) {
      const frame = frames[frames.length - 1];
      const child = this.enter(frame);
      if (!child) {
        if (frames.length === 1)
          return this.checker.warn('excess element in the initialiser is ignored', value.location);
        frames.pop();
        advance(frames[frames.length - 1]);
      } else if (this.takesWhole(child.type, value)) {
        this.initialize(child, value);
        return advance(frame);
      } else if (frame.object.type.kind === 'array' && sizeOf(child.type) === 0) {
        throw new InputError(`${describe(child.type)} has no room for a value`, value.location);
      } else {
        frames.push({ object: child, position: 0 });
      }
    }
  }

  private takesWhole(type: CType, value: Ast.Initializer): boolean {
    if (!isAggregate(type) || value.kind === 'list') return true;
    if (value.kind === 'string') return isCharacterArray(type);
    return type.kind === 'record' && compatibleUnqualified(this.valueOf(value).type, type);
  }

  /** The frame's current object. Choosing another member of a union forgets the one before. */
  private enter(frame: Frame): Member | undefined {
    const child = childOf(frame);
    const { type, bitOffset } = frame.object;
    if (child && type.kind === 'record' && isUnion(type)) {
      const chosen = obtain(this.chosenMembers, type.record, () => new Map());
      if ((chosen.get(bitOffset) ?? frame.position) !== frame.position) this.clear(frame.object);
      chosen.set(bitOffset, frame.position);
    }
    return child;
  }

  private designate(
    frames: Frame[],
    [designator, ...rest]: readonly Ast.Designator[],
    value: Ast.Initializer,
  ): Frame[] {
    let result = frames;
    for (const path of this.pathsOf(designator, frames[frames.length - 1].object.type)) {
      result = frames.map((frame) => ({ ...frame }));
      path.forEach((position, step) => {
        const frame = result[result.length - 1];
        frame.position = position;
        const child = this.enter(frame);
        if (child && (step < path.length - 1 || rest.length > 0)) result.push({ object: child, position: 0 });
      });
      if (rest.length > 0) result = this.designate(result, rest, value);
      else this.next(result, value);
    }
    return result;
  }

  /** For each object that the designator names, the positions that lead to it. */
  private *pathsOf(designator: Ast.Designator, type: CType): Generator<number[]> {
    if (designator.kind === 'member') {
      const { text, location } = designator.name;
      const path = type.kind === 'record' ? pathToMember(type, text) : undefined;
      const advice = (): string | undefined => suggestName(text, type.kind === 'record' ? memberNames(type) : []);
      if (!path) throw new InputError(`no member named '${text}' in ${describe(type)}`, location, advice());
      const holders = [type, ...path.map((member) => member.type)];
      yield path.map((member, step) =>
        holders[step].kind === 'record' ? membersOf(holders[step]).indexOf(member) : 0,
      );
      return;
    }
    const { location } = designator.first;
    if (type.kind !== 'array') throw new InputError(`${describe(type)} is not an array`, location);
    const [first, last] = [designator.first, designator.last ?? designator.first].map((bound) =>
      Number(requireInteger(this.checker.value(bound), 'the index of a designator')),
    );
    if (first < 0 || first > last || last >= (type.length ?? MAX_OBJECT_BYTES))
      throw new InputError(`the designator is outside the bounds of ${describe(type)}`, location);
    checkValueCount(last - first + 1, location);
    for (let index = first; index <= last; index++) yield [index];
  }

  private string(object: Member, element: CType, { pieces, location }: Ast.ExpressionOf<'string'>): void {
    const { units, element: written } = stringLiteral(pieces, location);
    const size = sizeOf(element);
    if (size !== written.size || isBool(element))
      throw new InputError(`this string cannot initialise ${describe(object.type)}`, location);
    const room = sizeOf(object.type) / size || units.length + 1;
    if (units.length > room) this.checker.warn(`the string is cut to fit ${describe(object.type)}`, location);
    this.clear(object);
    [...units, 0].slice(0, room).forEach((unit, index) => {
      this.add({ type: element, bitOffset: object.bitOffset + 8 * size * index }, constantOf(unit, element, location));
    });
  }

  private valueOf(syntax: Ast.Expression): Expression {
    const value = this.values.get(syntax) ?? this.checker.value(syntax);
    this.values.set(syntax, value);
    return value;
  }

  private add(object: Member, value: Expression): void {
    const { type, bitOffset, bitWidth } = object;
    checkValueCount(this.log.push({ type, bitOffset, bitWidth, value }), value.location);
    this.extendOver(object, value.location);
  }

  private extendOver(object: Member, location: SourceLocation): void {
    this.end = Math.max(this.end, object.bitOffset + bitsIn(object));
    if (this.end > 8 * MAX_OBJECT_BYTES) throw new InputError('the object is larger than 64 MiB', location);
  }

  /** Braces, a string and a struct initialise their whole object, so they undo what was said of it before. */
  private clear(object: Member): void {
    if (!isAggregate(object.type) || object.bitOffset >= this.end) return;
    this.log.push(object);
    this.forgets = true;
  }

  parts(): Initializer {
    const forgotten = new Uint8Array(this.forgets ? Math.ceil(this.end / 8) : 0);
    const kept: InitializedPart[] = [];
    for (const entry of this.log.toReversed()) {
      const [start, end] = [Math.floor(entry.bitOffset / 8), Math.ceil((entry.bitOffset + bitsIn(entry)) / 8)];
      if (!('value' in entry)) forgotten.fill(1, start, end);
      else if (!forgotten[start] || !forgotten[end - 1]) kept.push(entry);
    }
    return kept.reverse();
  }
}
