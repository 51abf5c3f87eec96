import type { SourceLocation } from '../../support/diagnostics.js';

/**
 * What the preprocessor hands to the parser. Literals keep their prefix, quotes and escapes; a character outside ASCII
 * in one stands for its UTF-8 bytes, and a source byte that was not UTF-8 arrives as an octal escape. Digraphs arrive
 * in their ordinary spelling, and universal character names in identifiers as the characters themselves.
 */
export interface Token {
  readonly kind: 'identifier' | 'number' | 'character' | 'string' | 'punctuator' | 'pragma';
  /** For a pragma, all that follows `#pragma`. */
  readonly text: string;
  /** A token from a macro's body has the place of the macro's use. */
  readonly location: SourceLocation;
}

/** `-D NAME`, `-D NAME=VALUE`, `-D 'NAME(x)=VALUE'` or `-U NAME`; `text` is what follows the flag. */
export interface MacroFlag {
  readonly kind: 'define' | 'undefine';
  readonly text: string;
}
