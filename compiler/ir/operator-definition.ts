export interface OperatorDefinition {
  readonly shape: Shape;
  readonly commutative?: boolean;
  /** The result's bits, from the operands' bits, the operands' widths and the result's width. */
  readonly evaluate: (args: readonly bigint[], widths: readonly number[], width: number) => bigint;
}

/** How the widths of the operands and the result relate. */
export type Shape = 'unary' | 'binary' | 'shift' | 'comparison' | 'select' | 'widen' | 'narrow' | 'conversion';

export function fitsShape(shape: Shape, widths: readonly number[], width: number): boolean {
  const [first, second, third] = widths;
  switch (shape) {
    case 'unary':
      return widths.length === 1 && first === width;
    case 'binary':
      return widths.length === 2 && first === width && second === width;
    case 'shift':
      return widths.length === 2 && first === width;
    case 'comparison':
      return widths.length === 2 && first === second && width === 1;
    case 'select':
      return widths.length === 3 && first === 1 && second === width && third === width;
    case 'widen':
      return widths.length === 1 && first < width;
    case 'narrow':
      return widths.length === 1 && first > width;
    case 'conversion':
      return widths.length === 1;
  }
}
