/**
 * Runs tree-sitter on respelled words, and copies its tree out of WebAssembly in one walk. Every word is one leaf of the
 * grammar, so counting leaves leads back to the tokens.
 */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Language, Parser, type Tree } from 'web-tree-sitter';
import { InputError } from '../../support/diagnostics.js';
import { checkTreeDepth } from '../../support/limits.js';
import { packageFile } from '../../support/package-files.js';
import type { Word } from './words.js';

export interface SyntaxNode {
  /** The name of a rule of tree-sitter-c, or the spelling of a keyword or punctuator. */
  readonly type: string;
  /** Its first word. */
  readonly word: Word;
  /** Keywords and punctuators included. */
  readonly children: SyntaxNode[];
}

export type WordParser = (words: readonly Word[]) => SyntaxNode[];

let loading: Promise<WordParser> | undefined;

export function loadTreeSitter(): Promise<WordParser> {
  return (loading ??= load());
}

async function load(): Promise<WordParser> {
  await Parser.init();
  // The build copies the grammar, which spares users the native install script of its package.
  const built = packageFile('dist/grammar/tree-sitter-c.wasm');
  const grammar = existsSync(built)
    ? built
    : createRequire(import.meta.url).resolve('tree-sitter-c/tree-sitter-c.wasm');
  const parser = new Parser().setLanguage(await Language.load(grammar));
  return (words) => {
    if (words.length === 0) return [];
    const tree = parser.parse(words.map(({ spelling }) => spelling).join(' '));
    if (!tree) throw new Error('tree-sitter gave no tree');
    try {
      return copyTree(tree, words);
    } finally {
      tree.delete();
    }
  };
}

function copyTree(tree: Tree, words: readonly Word[]): SyntaxNode[] {
  const hasError = tree.rootNode.hasError;
  const cursor = tree.walk();
  const open: SyntaxNode[][] = [[]];
  try {
    for (let leaves = 0; ;) {
      const node: SyntaxNode = { type: cursor.nodeType, word: words[Math.min(leaves, words.length - 1)], children: [] };
      const { location, text } = node.word.token;
      if (hasError && (node.type === 'ERROR' || cursor.nodeIsMissing))
        throw new InputError(text ? `syntax error at '${text}'` : 'syntax error at the end of the file', location);
      open[open.length - 1].push(node);
      if (!isLeaf(node) && cursor.gotoFirstChild()) {
        checkTreeDepth(open.push(node.children), location);
        continue;
      }
      leaves++;
      while (!cursor.gotoNextSibling()) {
        if (!cursor.gotoParent()) return open[0][0].children;
        open.pop();
      }
    }
  } finally {
    cursor.delete();
  }
}

/** Spares most nodes a call into WebAssembly. */
function isLeaf({ type, word }: SyntaxNode): boolean {
  return type === word.spelling || type === 'number_literal' || type === 'identifier';
}
