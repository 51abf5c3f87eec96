/** The digits of `%f`, `%e`, `%g` and `%a`. A `double` is an exact fraction, so each is one division, rounded to even. */
import { ones } from '../support/bits.js';

/** The value `significand` × 2^`exponent`. */
interface Magnitude {
  readonly significand: bigint;
  readonly exponent: number;
}

/** No `double` has a non-zero decimal digit this far from its point or from its first digit. */
const EXACT_DIGITS = 1100;

/** Formats the magnitude of a `double` in lower case, without a sign or `0x`. `alternative` is the `#` flag. */
export function formatFloat(bits: bigint, style: string, precision: number | undefined, alternative: boolean): string {
  const biased = Number((bits >> 52n) & 0x7ffn);
  const fraction = bits & ones(52);
  if (biased === 0x7ff) return fraction === 0n ? 'inf' : 'nan';
  const value = { significand: biased === 0 ? fraction : fraction | (1n << 52n), exponent: Math.max(biased, 1) - 1075 };
  const point = (digits: string, places: number, trims = false): string => {
    const padded = digits.padStart(places + 1, '0');
    let end = padded.length;
    while (trims && end > padded.length - places && padded[end - 1] === '0') end--;
    const after = padded.slice(padded.length - places, end);
    return padded.slice(0, padded.length - places) + (after !== '' || alternative ? '.' : '') + after;
  };
  if (style === 'a') {
    const places = precision ?? 13;
    const kept = Math.min(places, 13);
    const digits =
      divideToEven(value.significand, 1n << BigInt(52 - 4 * kept)).toString(16) + '0'.repeat(places - kept);
    const power = value.significand === 0n ? 0 : value.exponent + 52;
    return `${point(digits, places, precision === undefined)}p${withSign(power, 1)}`;
  }
  if (style === 'f') return point(scaled(value, precision ?? 6), precision ?? 6);
  const places = style === 'e' ? (precision ?? 6) : Math.max((precision ?? 6) - 1, 0);
  const { digits, power } = scientific(value, places);
  const trims = style === 'g' && !alternative;
  if (style === 'g' && power >= -4 && power <= places) return point(digits, places - power, trims);
  return `${point(digits, places, trims)}e${withSign(power, 2)}`;
}

function withSign(power: number, digits: number): string {
  return (power < 0 ? '-' : '+') + String(Math.abs(power)).padStart(digits, '0');
}

/** The first `places` + 1 significant digits, and the power of ten of the first. */
function scientific(value: Magnitude, places: number): { digits: string; power: number } {
  if (value.significand === 0n) return { digits: '0', power: 0 };
  const power = scaled(value, EXACT_DIGITS).length - 1 - EXACT_DIGITS;
  const digits = scaled(value, places - power);
  const carried = digits.length > places + 1;
  return carried ? { digits: digits.slice(0, -1), power: power + 1 } : { digits, power };
}

/** The digits of the value times 10^`places`, rounded to an integer. */
function scaled({ significand, exponent }: Magnitude, places: number): string {
  const computed = Math.min(places, EXACT_DIGITS);
  const factor = (base: bigint, power: number): bigint => base ** BigInt(Math.max(power, 0));
  const numerator = significand * factor(2n, exponent) * factor(10n, computed);
  return divideToEven(numerator, factor(2n, -exponent) * factor(10n, -computed)) + '0'.repeat(places - computed);
}

function divideToEven(numerator: bigint, denominator: bigint): bigint {
  const quotient = numerator / denominator;
  const twiceRemainder = 2n * (numerator % denominator);
  return quotient + (twiceRemainder > denominator ? 1n : twiceRemainder === denominator ? quotient & 1n : 0n);
}
