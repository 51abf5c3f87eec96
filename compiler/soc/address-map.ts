/** Where things lie on the system's bus, and how large its RAM is. */
import { DEFAULT_BASE_ADDRESS } from '../ir/cluster.js';
import { alignUp, ceilLog2 } from '../support/bits.js';
import { InputError } from '../support/diagnostics.js';

/** The RAM as the processor fetches from it, and as the bus has it. */
export const CODE_BASE = 0x1000_0000;
export const RAM_BASE = 0x2000_0000;
export const ACCELERATORS_BASE = DEFAULT_BASE_ADDRESS;
const DEVICES_BASE = 0x3000_0000;
const DEVICE_SPACING = 0x100;
const PERIPHERALS_BASE = 0x5000_0000;
const PERIPHERAL_WINDOW = 0x100_0000;

export const LARGEST_RAM = 0x400_0000;
const USUAL_RAM = 128 * 1024;
const USUAL_HEAP = 32 * 1024;
const STACK_ALIGNMENT = 16;

export interface Device {
  readonly name: string;
  readonly address: number;
  /** In bytes, a power of two. */
  readonly window: number;
}

/** In bytes. The stack is the lowest part. */
export interface Ram {
  readonly size: number;
  readonly stack: number;
}

const DEVICE_NAMES = ['uart', 'gpio', 'interrupts', 'exit', 'doorbell'];

export const BUILT_IN_DEVICES: readonly Device[] = DEVICE_NAMES.map((name, position) => ({
  name,
  address: DEVICES_BASE + position * DEVICE_SPACING,
  window: name === 'exit' ? 4 : 32,
}));

/** A read of the exit register gives the hardware's identity. */
export const IDENTITY_ADDRESS = BUILT_IN_DEVICES[DEVICE_NAMES.indexOf('exit')].address;

export const BUILT_IN_INTERRUPTS = ['accelerators', 'uart', 'gpio', 'doorbell'];

export function ramDevice({ size }: Ram): Device {
  return { name: 'ram', address: RAM_BASE, window: 2 ** ceilLog2(size) };
}

export function peripheralDevice(name: string, position: number): Device {
  return { name, address: PERIPHERALS_BASE + position * PERIPHERAL_WINDOW, window: PERIPHERAL_WINDOW };
}

/** What the user leaves open is chosen to hold `firmware` bytes with room to spare. */
export function chooseRam(wish: Partial<Ram>, firmware: number): Ram {
  const stackOf = (size: number): number => alignUp(wish.stack ?? size / 4, STACK_ALIGNMENT);
  let size = wish.size ?? USUAL_RAM;
  if (wish.size === undefined) while (size < LARGEST_RAM && stackOf(size) + firmware + USUAL_HEAP > size) size *= 2;
  if (size > LARGEST_RAM || size % 4 !== 0)
    throw new InputError(`the RAM cannot have ${size} bytes`, undefined, 'give it whole words, and at most 64M');
  if (stackOf(size) >= size)
    throw new InputError(
      `a stack of ${stackOf(size)} bytes does not fit in a RAM of ${size}`,
      undefined,
      'change --ram or --stack',
    );
  return { size, stack: stackOf(size) };
}

export function checkRoom({ size, stack }: Ram, firmware: number, subject: string): void {
  if (stack + firmware <= size) return;
  throw new InputError(
    `${subject} takes ${firmware} bytes and the stack ${stack}, but the RAM has ${size}`,
    undefined,
    'change --ram or --stack; or try --gcc-flag=-Os, and --gcc-flag=-DPICOLIBC_INTEGER_PRINTF_SCANF for a small printf',
  );
}
