/** The values that something took, in order and with no value twice in a row; and what the heuristics ask of them. */

/** The start of a long run says as much as all of it. */
const MOST_VALUES = 2 ** 19;

export interface Timed {
  readonly values: Int32Array;
  /** Of each value. The C counts its assignments, and waves their moments. */
  readonly times: Float32Array;
}

export class Series {
  private values = new Int32Array(8);
  private times = new Float32Array(8);
  length = 0;

  get timed(): Timed {
    return { values: this.values.subarray(0, this.length), times: this.times.subarray(0, this.length) };
  }

  push(value: number, time: number): void {
    const { length, values, times } = this;
    if ((length > 0 && values[length - 1] === (value | 0)) || length === MOST_VALUES) return;
    if (length === values.length) {
      (this.values = new Int32Array(2 * length)).set(values);
      (this.times = new Float32Array(2 * length)).set(times);
    }
    this.values[length] = value;
    this.times[this.length++] = time;
  }
}

/** Numbers the distinct values of the low bits of a series from 0, in the order in which they first come. */
export class Profile {
  /** The series, as such numbers. */
  readonly sequence: Int32Array;
  /** By number: the value, and how often it comes. */
  readonly distinct: Int32Array;
  readonly counts: Int32Array;
  /** Open addressing; holds a number plus one. */
  private readonly slots: Int32Array;
  private readonly shift: number;

  constructor(values: Int32Array, width: number) {
    const mask = lowBits(-1, width);
    const most = Math.min(values.length, 2 ** width);
    this.shift = Math.clz32(2 * most + 1);
    this.slots = new Int32Array(2 ** (32 - this.shift));
    this.distinct = new Int32Array(most);
    const [sequence, counts] = [new Int32Array(values.length), new Int32Array(most)];
    let [length, size] = [0, 0];
    for (let at = 0; at < values.length; at++) {
      const value = values[at] & mask;
      const slot = this.slotOf(value);
      if (this.slots[slot] === 0) {
        this.distinct[size] = value;
        this.slots[slot] = ++size;
      }
      const number = this.slots[slot] - 1;
      if (length > 0 && sequence[length - 1] === number) continue;
      sequence[length++] = number;
      counts[number]++;
    }
    this.sequence = sequence.subarray(0, length);
    this.distinct = this.distinct.subarray(0, size);
    this.counts = counts.subarray(0, size);
  }

  /** -1 for a value that never comes. */
  numberOf(value: number): number {
    return this.slots[this.slotOf(value)] - 1;
  }

  private slotOf(value: number): number {
    const { slots, distinct } = this;
    let slot = Math.imul(value, 0x9e3779b1) >>> this.shift;
    while (slots[slot] !== 0 && distinct[slots[slot] - 1] !== value) slot = (slot + 1) & (slots.length - 1);
    return slot;
  }
}

/** How far agreement in the low `width` bits speaks for these values: fully, unless they need more bits than that. */
export function trustAt(values: Int32Array, fullWidth: number, width: number): number {
  const isCut = (value: number): boolean => value >>> width !== 0 && lowBits(~value, fullWidth) >>> (width - 1) !== 0;
  return width >= fullWidth ? 1 : 1 - values.filter(isCut).length / values.length / (1 + width / 4);
}

export function lowBits(value: number, width: number): number {
  return value & (-1 >>> (32 - width));
}
