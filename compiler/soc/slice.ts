/**
 * Picks from a program the declarations that its marked functions may need, by the names that they mention. The rest
 * is software's alone, and may be any C that gcc reads, so it must not reach the type checker.
 */
import type { Declarator, ExternalDeclaration } from '../frontend/syntax/ast.js';
import { groupBy } from '../support/collections.js';

export interface Item {
  readonly declaration: ExternalDeclaration;
  /** Functions, variables, types, tags and enumerators, all taken as one name space. */
  readonly declares: readonly string[];
  readonly mentions: ReadonlySet<string>;
  /** The functions that it marks. */
  readonly marks: readonly string[];
  /** The `static` variables in a function's body. */
  readonly statics: readonly Declarator[];
}

type Node = Readonly<Record<string, unknown>>;

/** Every node of a syntax tree, whatever its kind. */
function nodesOf(root: object): Node[] {
  const nodes = [root as Node];
  for (const node of nodes)
    for (const [key, child] of Object.entries(node))
      if (typeof child === 'object' && child !== null && key !== 'location') nodes.push(child as Node);
  return nodes;
}

function textOf(name: unknown): string[] {
  return typeof name === 'object' && name !== null && 'text' in name ? [String(name.text)] : [];
}

function isDeclaration(node: Node): node is Node & ExternalDeclaration {
  return 'specifiers' in node && (node.kind === 'declaration' || node.kind === 'function');
}

function declaratorsOf(declaration: ExternalDeclaration): readonly Declarator[] {
  if (declaration.kind === 'static-assertion') return [];
  return declaration.kind === 'function' ? [declaration.declarator] : declaration.declarators;
}

function marksOf(declaration: ExternalDeclaration): string[] {
  if (declaration.kind === 'static-assertion') return [];
  return declaratorsOf(declaration).flatMap(({ name = '', attributes }) =>
    [...declaration.specifiers.attributes, ...attributes].some((attribute) => attribute.name === 'hwcall') ? name : [],
  );
}

export function itemOf(declaration: ExternalDeclaration): Item {
  const nodes = nodesOf(declaration);
  const names = declaratorsOf(declaration).flatMap(({ name }) => name ?? []);
  const types = 'specifiers' in declaration ? nodesOf(declaration.specifiers) : [];
  const inner = nodes.slice(1).filter(isDeclaration);
  return {
    declaration,
    declares: [
      ...names,
      ...types.flatMap((node) => (node.members || node.enumerators || names.length === 0 ? textOf(node.tag) : [])),
      ...types.flatMap((node) => (node.kind === undefined ? textOf(node.name) : [])),
    ],
    mentions: new Set(
      nodes.flatMap((node) =>
        textOf(node.kind === 'identifier' ? node : node.kind === 'typedef' ? node.name : node.tag),
      ),
    ),
    marks: [declaration, ...inner].flatMap(marksOf),
    statics: inner.flatMap((node) =>
      node.kind === 'declaration' && node.specifiers.keywords.includes('static') ? node.declarators : [],
    ),
  };
}

/** The names that `roots` lead to, themselves included. */
export function namesNeededBy(roots: Iterable<string>, items: readonly Item[]): Set<string> {
  const pairs = items.flatMap((item) => item.declares.map((name) => ({ name, item })));
  const declaring = groupBy(pairs, ({ name }) => name);
  const needed = new Set(roots);
  for (const name of needed)
    for (const { item } of declaring.get(name) ?? []) for (const mention of item.mentions) needed.add(mention);
  return needed;
}
