/**
 * Declarations are followed just far enough to learn which names they declare, since that decides what is a typedef.
 * Every declarator leaves here with a name, and without parentheses that it does not need.
 */
import { unitsOf } from '../../literal-text.js';
import { QUALIFIERS } from '../keywords.js';
import type { Aside, AttributeNote, NameNote } from '../words.js';
import type { Respeller } from './respeller.js';
import { attributes, atUnknownType, failOnUnknownType, specifiers } from './specifiers.js';

type Context = 'file' | 'block' | 'member';

interface Declared {
  readonly note: NameNote;
  /** Present where the name is a function's. */
  parameters?: readonly string[];
}

export function declaration(input: Respeller, context: Context): void {
  if (input.at('_Static_assert')) return staticAssertion(input);
  const start = input.position;
  const isTypedef = specifiers(input).keywords.includes('typedef');
  if (input.position === start && (context !== 'file' || !input.atName())) input.fail('expected a declaration');
  do {
    const { note, parameters } = declarator(input, 'named');
    if (note.name === undefined && !input.at(';') && !(context === 'member' && input.at(':')))
      input.fail("expected a name or ';'");
    if (note.name !== undefined && context !== 'member') input.isTypedef.declare(note.name, isTypedef);
    if (parameters && (input.at('{') || (context === 'file' && parameters.length > 0 && atOldStyleBody(input)))) {
      if (context !== 'file')
        input.fail('a function cannot be defined here', "move it to file scope, or add the '}' missing before it");
      return functionBody(input, note, parameters);
    }
    if (context !== 'member' && input.accept('=')) input.initializer();
    if (context === 'member' && input.accept(':')) input.expression();
    attributes(input, note.attributes);
  } while (input.accept(','));
  if (context === 'member' && input.at('}')) input.insert(';');
  else input.expect(';', 'after the declaration');
}

function atOldStyleBody(input: Respeller): boolean {
  return input.atSpecifiers() && input.words.findLast(({ spelling }) => spelling === '(')?.note?.kind === 'old-style';
}

function functionBody(input: Respeller, note: NameNote, parameters: readonly string[]): void {
  input.isTypedef.within(() => {
    for (const name of parameters) input.isTypedef.declare(name, false);
    if (!input.at('{')) {
      note.parameterDeclarations = input.aside(() => {
        while (input.atSpecifiers()) declaration(input, 'block');
      });
    }
    input.block();
  });
}

function staticAssertion(input: Respeller): void {
  const keyword = input.next();
  input.drop('(');
  const condition = input.aside(() => input.expression());
  let message = '';
  if (input.skip(',')) while (input.peek().kind === 'string') message += input.next().text.replace(/^\w*"|"$/g, '');
  input.drop(')');
  input.insert('int', { kind: 'static-assertion', condition, message }, keyword);
  input.insert('x');
  input.expect(';', 'after the assertion');
}

export function typeName(input: Respeller): Aside {
  return input.aside(() => {
    // The declaration that holds it is a level too.
    input.allowLevels('type', 2);
    input.nested('type', () => specifiers(input));
    declarator(input, 'abstract');
  });
}

type Naming = 'named' | 'abstract' | 'either';

function declarator(input: Respeller, naming: Naming, found: AttributeNote[] = []): Declared {
  attributes(input, found);
  let derivations = 0;
  while (input.at('*')) {
    input.allowLevels('type', ++derivations + 1);
    const star = input.next();
    input.insert('*', { kind: 'qualifiers', qualifiers: qualifiers(input, found) }, star);
  }
  if (input.at('&')) input.fail('a reference is C++, and hwcc reads C', 'pass a pointer instead');
  const declared = input.nested('type', () => innerDeclarator(input, naming, found));
  for (;;) {
    attributes(input, found);
    if (input.at('[')) {
      input.allowLevels('type', ++derivations + 1);
      arrayBound(input, found);
    } else if (input.at('(')) {
      input.allowLevels('type', ++derivations);
      const followsName = input.words.at(-1)?.note === declared.note;
      const names = input.isTypedef.within(() => parameterList(input));
      if (followsName) declared.parameters = names;
    } else if (input.skip('asm')) {
      declared.note.assemblerName = assemblerName(input);
    } else {
      return declared;
    }
  }
}

/** A leading `*` only tells gcc to add no prefix. */
function assemblerName(input: Respeller): string {
  input.drop('(', "after 'asm'");
  if (input.peek().kind !== 'string') input.fail('expected a string');
  let name = '';
  while (input.peek().kind === 'string') {
    const { text, location } = input.next();
    name += Buffer.from(unitsOf(text, 1, location)).toString();
  }
  input.drop(')');
  return name.replace(/^\*/, '');
}

function innerDeclarator(input: Respeller, naming: Naming, found: AttributeNote[]): Declared {
  const opensParameters = input.at(')', 1) || (input.atSpecifiers(1) && !input.at('__attribute__', 1));
  if (input.at('(') && (naming === 'named' || !opensParameters)) {
    const opener = input.next();
    attributes(input, found);
    const needed = input.at('*');
    if (needed) input.insert('(', undefined, opener);
    const declared = declarator(input, naming, found);
    if (needed) input.insert(')');
    input.drop(')');
    return declared;
  }
  const isNamed = naming !== 'abstract' && input.atName();
  const note: NameNote = { kind: 'name', name: isNamed ? input.peek().text : undefined, attributes: found };
  input.insert('x', note, isNamed ? input.next() : input.peek(-1));
  return { note };
}

function qualifiers(input: Respeller, found: AttributeNote[]): string[] {
  const keywords: string[] = [];
  for (attributes(input, found); QUALIFIERS.has(input.peek().text) || input.at('static'); attributes(input, found))
    keywords.push(input.next().text);
  return keywords;
}

function arrayBound(input: Respeller, found: AttributeNote[]): void {
  const opener = input.next();
  const written = qualifiers(input, found);
  if (input.at('*') && input.at(']', 1)) written.push(input.next().text);
  input.insert('[', { kind: 'qualifiers', qualifiers: written }, opener);
  if (!input.at(']')) input.expression();
  input.expect(']');
}

/** An old-style list of names passes for parameters whose specifiers are all left out. */
function parameterList(input: Respeller): string[] {
  const isOldStyle = input.at(')', 1) || (input.atName(1) && !input.atSpecifiers(1));
  input.keep('(', isOldStyle ? { kind: 'old-style' } : undefined);
  const names: string[] = [];
  if (input.accept(')')) return names;
  do {
    if (input.accept('...')) break;
    if (atUnknownType(input) || (!isOldStyle && input.atName() && !input.atSpecifiers())) failOnUnknownType(input);
    if (!input.atName() && !input.atSpecifiers()) input.fail('expected a parameter');
    specifiers(input);
    const { name } = input.nested('type', () => declarator(input, 'either')).note;
    if (name === undefined) continue;
    names.push(name);
    input.isTypedef.declare(name, false);
  } while (input.accept(','));
  input.expect(')');
  return names;
}
