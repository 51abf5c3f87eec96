/**
 * Statements are followed for the sake of their scopes. The grammar's `switch` needs braces and its `case` swallows the
 * statements after it, so they are spelled as the `while` and the label whose shapes they really have.
 */
import type { Note } from '../words.js';
import { declaration } from './declarations.js';
import type { Respeller } from './respeller.js';
import { attributes, atUnknownType, failOnUnknownType } from './specifiers.js';

export function block(input: Respeller): void {
  const opener = input.peek();
  input.expect('{');
  input.isTypedef.within(() => {
    while (input.insideBraces(opener)) statement(input);
    if (input.input.hls.has(input.position)) withPragmas(input, () => input.insert(';'));
  });
  input.keep();
}

/** Gives the pragmas before the next token to the first word that `respell` writes, if that `takesThem`. */
export function withPragmas(input: Respeller, respell: () => void, takesThem = (): boolean => true): void {
  const [position, start] = [input.position, input.words.length];
  respell();
  const pragmas = input.input.hls.get(position);
  if (!pragmas || start === input.words.length || !takesThem()) return;
  input.words[start].pragmas = pragmas;
  input.input.hls.delete(position);
}

function statement(input: Respeller): void {
  withPragmas(input, () => {
    // In a declaration the attributes have a meaning; before a `;` they have none that matters.
    const start = input.position;
    attributes(input, []);
    if (input.atSpecifiers()) input.position = start;
    for (let labelled = false; ; labelled = true) {
      if (label(input)) continue;
      if (labelled && input.at('}')) return input.insert(';');
      if (labelled) return statement(input);
      return input.at('{') ? input.block() : unlabelled(input);
    }
  });
}

/** The body of an `if` or a loop, where a block and its statement count as one level of nesting. */
function substatement(input: Respeller): void {
  if (input.atSpecifiers() && !input.at(':', 1) && !input.at('__attribute__'))
    input.fail('expected a statement', 'put braces around the declaration');
  if (input.at('{')) statement(input);
  else input.nested('statement', () => input.isTypedef.within(() => statement(input)));
}

function label(input: Respeller): boolean {
  const token = input.peek();
  let note: Note | undefined;
  if (input.skip('case')) {
    const first = input.aside(() => input.expression());
    note = { kind: 'case', first, last: input.skip('...') ? input.aside(() => input.expression()) : undefined };
  } else if (input.skip('default')) {
    note = { kind: 'case' };
  } else if (input.atName() && input.at(':', 1)) {
    input.next();
  } else {
    return false;
  }
  input.insert('x', note, token);
  input.expect(':');
  return true;
}

function unlabelled(input: Respeller): void {
  const { text } = input.peek();
  if (input.atSpecifiers() || text === '_Static_assert') return declaration(input, 'block');
  if (atUnknownType(input) && text !== '__label__') failOnUnknownType(input);
  switch (text) {
    case 'if':
      return input.isTypedef.within(() => ifChain(input));
    case 'while':
    case 'switch':
      return input.isTypedef.within(() => {
        header(input, 'while');
        substatement(input);
      });
    case 'for':
      return input.isTypedef.within(() => forLoop(input));
    case 'do':
      input.keep();
      substatement(input);
      if (!input.at('while')) input.fail("expected 'while' after the body of 'do'");
      input.isTypedef.within(() => header(input, 'while'));
      break;
    case 'goto':
      if (input.at('*', 1)) {
        input.keep('0', { kind: 'unsupported', construct: 'computed goto' });
        input.aside(() => input.expression(true));
      } else {
        input.keep();
        input.expectName('a label');
      }
      break;
    case 'asm':
      assembly(input);
      break;
    case '__label__':
      return input.fail('local labels are not supported', 'give each label of the function a name of its own');
    case 'else':
      return input.fail("'else' without an 'if' before it");
    case 'break':
    case 'continue':
      input.keep();
      break;
    default:
      input.accept('return');
      if (!input.at(';')) input.expression(true);
  }
  input.expect(';', 'after the statement');
}

function header(input: Respeller, spelling: string): void {
  const { text } = input.peek();
  input.keep(spelling);
  input.expect('(', `after '${text}'`);
  input.expression(true);
  input.expect(')');
}

function ifChain(input: Respeller): void {
  do {
    header(input, 'if');
    substatement(input);
    if (!input.accept('else')) return;
  } while (input.at('if'));
  substatement(input);
}

function forLoop(input: Respeller): void {
  input.keep();
  input.expect('(', "after 'for'");
  if (atUnknownType(input)) failOnUnknownType(input);
  const declares = input.atSpecifiers();
  if (declares) declaration(input, 'block');
  for (const end of declares ? [';', ')'] : [';', ';', ')']) {
    if (!input.at(end)) input.expression(true);
    input.expect(end, "in the head of 'for'");
  }
  substatement(input);
}

/** With no instructions and no outputs it is only a barrier for a compiler, and is left out. */
function assembly(input: Respeller): void {
  const keyword = input.next();
  while (input.peek().kind === 'identifier') input.next();
  const hasOutputs = input.at(':', 2) && !input.at(':', 3) && !input.at(')', 3);
  const isBarrier = input.at('""', 1) && input.peek(2).kind !== 'string' && !hasOutputs;
  if (!isBarrier) input.insert('0', { kind: 'unsupported', construct: 'inline assembly' }, keyword);
  if (!input.at('(')) input.drop('(');
  input.dropGroup();
}
