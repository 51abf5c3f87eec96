/** Random expressions over the IR's operators, built both as terms and as functions of their inputs. */
import { OPERATORS } from '../../compiler/ir/operators.js';
import { ones, unsigned } from '../../compiler/support/bits.js';
import { scramble } from '../../compiler/validate/terms/evaluate.js';

export function randomSource(seed) {
  let state = BigInt(seed);
  const bits = () => (state = scramble(state, 1n));
  const below = (count) => Number(bits() % BigInt(count));
  const pick = (items) => items[below(items.length)];
  const edgy = (width) => {
    const power = 1n << BigInt(below(width));
    return unsigned(pick([0n, 1n, -1n, power, power - 1n, -power, BigInt(below(12)), bits(), bits()]), width);
  };
  return { bits, below, pick, edgy };
}

const BINARY = 'add add add sub sub mul mul udiv urem sdiv srem and and or xor shl shl lshr lshr ashr'.split(' ');
const COMPARISONS = ['eq', 'ne', 'ult', 'ule', 'slt', 'sle'];

/** Each node has a term, a width, and `value(known)`, where `known` maps symbols and earlier nodes to values. */
export function randomExpressions(terms, random, count, widths) {
  const nodes = [];
  const symbols = [];
  const keep = (node) => (nodes.push(node), node);
  const compute = (operator, args, width) => {
    const from = args.map((arg) => arg.width);
    const term = terms.compute(
      operator,
      args.map((arg) => arg.term),
      from,
      width,
    );
    const value = (known) =>
      OPERATORS[operator].evaluate(
        args.map((arg) => known.get(arg)),
        from,
        width,
      );
    return keep({ term, width, value, text: `${operator}:${width}(${args.map((arg) => nodes.indexOf(arg))})` });
  };
  const constant = (width, bits = random.edgy(width)) =>
    keep({ term: terms.table.constant(bits), width, value: () => bits, text: `${bits}:${width}` });
  const symbol = (width) => {
    const [least, greatest] = random.below(2)
      ? [0n, ones(width)]
      : [random.edgy(width), random.edgy(width)].sort((a, b) => Number(a - b));
    const term = terms.table.symbol(`x${symbols.length}`, { least, greatest });
    symbols.push(term);
    return keep({ term, width, value: (known) => known.get(term), text: `[${least},${greatest}]:${width}` });
  };
  const operand = (width) => {
    if (random.below(4) === 0) return constant(width);
    const node = random.pick(nodes.slice(-12));
    if (node.width === width) return node;
    return compute(node.width > width ? 'trunc' : random.pick(['zext', 'sext']), [node], width);
  };

  for (let made = 0; made < 3; made++) symbol(random.pick(widths));
  while (nodes.length < count) {
    const width = random.pick(widths);
    const choice = random.below(12);
    if (choice === 0) symbol(width);
    else if (choice === 1) compute('select', [operand(1), operand(width), operand(width)], width);
    else if (choice === 2) {
      const [x, y] = [operand(width), operand(width)];
      const arm = () => random.pick([x, y, constant(width), compute('sub', [y, x], width), operand(width)]);
      compute(
        'select',
        [
          compute(
            random.pick(COMPARISONS),
            random.pick([
              [x, y],
              [y, x],
            ]),
            1,
          ),
          arm(),
          arm(),
        ],
        width,
      );
    } else if (choice < 5) compute(random.pick(COMPARISONS), [operand(width), operand(width)], 1);
    else {
      const operator = random.pick(BINARY);
      const small = OPERATORS[operator].shape === 'shift' && random.below(4) > 0;
      compute(operator, [operand(width), small ? constant(width, BigInt(random.below(width))) : operand(width)], width);
    }
  }
  return { nodes, symbols };
}

/** Values for the symbols, within their ranges, and for every node. */
export function randomValues({ nodes, symbols }, random) {
  const known = new Map();
  for (const symbol of symbols) {
    const span = symbol.greatest - symbol.least + 1n;
    known.set(symbol, random.pick([symbol.greatest, symbol.least + (random.edgy(symbol.width || 1) % span)]));
  }
  for (const node of nodes) known.set(node, node.value(known));
  return known;
}
