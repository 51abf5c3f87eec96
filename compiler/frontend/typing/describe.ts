import type { CType } from './types.js';

/** A type as C spells it, in quotes, for a message. */
export function describe(type: CType): string {
  return `'${spell(type, '')}'`;
}

function spell(type: CType, declarator: string): string {
  const qualifiers = [type.const && 'const', type.volatile && 'volatile'];
  const join = (...words: (string | false | undefined)[]): string => words.filter(Boolean).join(' ');
  const grouped = declarator.startsWith('*') ? `(${declarator})` : declarator;
  switch (type.kind) {
    case 'void':
      return join(...qualifiers, 'void', declarator);
    case 'integer':
      return join(
        ...qualifiers,
        type.enumeration ? `enum ${type.enumeration.tag ?? '(unnamed)'}` : type.name,
        declarator,
      );
    case 'float':
      return join(...qualifiers, type.name, declarator);
    case 'record':
      return join(...qualifiers, type.record.keyword, type.record.tag ?? '(unnamed)', declarator);
    case 'pointer':
      return spell(type.pointee, `*${join(...qualifiers, declarator)}`);
    case 'array':
      return spell(type.element, `${grouped}[${type.length ?? ''}]`);
    case 'function': {
      const parameters = [
        ...type.parameters.map((parameter) => spell(parameter.type, '')),
        ...(type.variadic ? ['...'] : []),
      ];
      return spell(type.result, `${grouped}(${type.prototyped ? parameters.join(', ') || 'void' : ''})`);
    }
  }
}
