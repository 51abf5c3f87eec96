/** A run of specifiers becomes `int`, or `struct { … }` or `enum { … }` where it has a body. */
import { suggestName } from '../../suggest.js';
import { QUALIFIERS, STORAGE_KEYWORDS, TYPE_KEYWORDS } from '../keywords.js';
import type { Aside, AttributeNote, SpecifiersNote, TagNote } from '../words.js';
import type { Respeller } from './respeller.js';

/** An empty run is an implicit `int`. */
export function specifiers(input: Respeller): SpecifiersNote {
  const note: SpecifiersNote = { kind: 'specifiers', keywords: [], attributes: [] };
  const [first, head] = [input.peek(), input.words.length];
  input.insert('int', note);
  let hasType = false;
  for (;;) {
    const { text } = input.peek();
    if (text === '_Atomic' && input.at('(', 1)) input.fail("'_Atomic(T)' is not supported", 'use a plain type');
    if (TYPE_KEYWORDS.has(text) || QUALIFIERS.has(text) || STORAGE_KEYWORDS.has(text)) {
      hasType ||= TYPE_KEYWORDS.has(text);
      note.keywords.push(input.next().text);
    } else if (text === '__attribute__' || text === '_Alignas') {
      attributes(input, note.attributes);
    } else if (text === 'struct' || text === 'union' || text === 'enum') {
      if (hasType) input.fail('two types in one declaration', "is a ';' missing before this?");
      const length = input.words.length;
      note.named = taggedType(input, text);
      if (input.words.length > length) input.words[head] = { spelling: text, token: first, note };
      hasType = true;
    } else if (hasType) {
      return note;
    } else if (input.skip('typeof')) {
      note.named = { kind: 'typeof', operand: typeOrExpression(input) };
      hasType = true;
    } else if (input.atSpecifiers()) {
      note.named = { kind: 'typedef', name: input.next() };
      hasType = true;
    } else {
      if (atUnknownType(input) || (input.atName() && input.at('*', 1))) failOnUnknownType(input);
      return note;
    }
  }
}

/** Two names in a row can only be a type and what it declares. */
export function atUnknownType(input: Respeller): boolean {
  return input.atName() && !input.atSpecifiers() && input.atName(1);
}

const TYPE_HEADERS: readonly (readonly [RegExp, string])[] = [
  [/^u?int(_least|_fast)?(\d+|ptr|max)_t$/, 'stdint.h'],
  [/^(size|ptrdiff|wchar)_t$/, 'stddef.h'],
  [/^bool$/, 'stdbool.h'],
  [/^va_list$/, 'stdarg.h'],
  [/^FILE$/, 'stdio.h'],
];

export function failOnUnknownType(input: Respeller): never {
  const { text } = input.peek();
  const header = TYPE_HEADERS.find(([pattern]) => pattern.test(text))?.[1];
  const types = [...TYPE_KEYWORDS, ...input.isTypedef.visibleNames().filter((name) => input.isTypedef.find(name))];
  input.fail(`unknown type name '${text}'`, header ? `add '#include <${header}>'` : suggestName(text, types));
}

function taggedType(input: Respeller, kind: TagNote['kind']): TagNote {
  input.next();
  const found: AttributeNote[] = [];
  attributes(input, found);
  const tag = input.atName() ? input.next() : undefined;
  if (!input.at('{'))
    return tag ? { kind, tag, attributes: found } : input.fail(`expected a name or '{' after '${kind}'`);
  const opener = input.peek();
  input.keep();
  if (kind === 'enum') enumerators(input);
  else while (input.insideBraces(opener)) if (!input.skip(';')) input.nested('type', () => input.memberDeclaration());
  const pack = input.input.packing.get(input.position);
  input.expect('}');
  attributes(input, found);
  return { kind, tag, attributes: found, pack };
}

function enumerators(input: Respeller): void {
  do {
    const { text } = input.peek();
    input.expectName('the name of an enumerator');
    attributes(input, []);
    if (input.accept('=')) input.expression();
    input.isTypedef.declare(text, false);
  } while (input.accept(',') && !input.at('}'));
}

/** Moves any `__attribute__((…))`, `[[…]]` and `_Alignas(…)` from the input to `found`. */
export function attributes(input: Respeller, found: AttributeNote[]): void {
  for (;;) {
    const { location } = input.peek();
    if (input.skip('_Alignas')) found.push({ name: 'aligned', location, argument: typeOrExpression(input) });
    else if (input.skip('__attribute__')) attributeList(input, found, '(', ')');
    else if (input.at('[') && input.at('[', 1)) attributeList(input, found, '[', ']');
    else return;
  }
}

function attributeList(input: Respeller, found: AttributeNote[], opener: string, closer: string): void {
  input.drop(opener);
  input.drop(opener);
  do {
    if (input.at(':', 1) && input.at(':', 2)) input.position += 3;
    if (input.peek().kind !== 'identifier') continue;
    const { text, location } = input.next();
    const name = text.replace(/^__(.*)__$/, '$1');
    const hasArgument = input.at('(');
    const argument = hasArgument && (name === 'aligned' || name === 'mode') ? typeOrExpression(input) : undefined;
    if (hasArgument && argument === undefined) input.dropGroup();
    found.push({ name, location, argument });
  } while (input.skip(','));
  input.drop(closer);
  input.drop(closer);
}

function typeOrExpression(input: Respeller): Aside {
  input.drop('(');
  const operand = input.aside(() => {
    const token = input.peek();
    if (input.atSpecifiers()) input.insert('0', { kind: 'type', type: input.typeName() }, token);
    else input.expression(true);
  });
  input.drop(')');
  return operand;
}
