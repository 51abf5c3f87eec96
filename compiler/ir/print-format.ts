/** A `printf` format, parsed. Text holds one byte in each character. */
export type FormatPiece = string | Conversion;

/**
 * Takes a 32-bit argument for each `*`, then the value. An integer has the width that its length modifier names
 * (8 bits for `c`), and a floating-point value is a `double`. Lowering turns `%s` into text or into `%c`.
 */
export interface Conversion {
  readonly letter: 'd' | 'u' | 'o' | 'x' | 'X' | 'c' | 'p' | 'f' | 'F' | 'e' | 'E' | 'g' | 'G' | 'a' | 'A';
  /** Any of `-+ #0`. */
  readonly flags: string;
  readonly width?: number | '*';
  readonly precision?: number | '*';
}
