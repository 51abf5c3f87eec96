/**
 * A design is a block inside a chip, and may have more ports than a package has pins. So before placement its inputs
 * are driven by one long shift register and its outputs are caught by flip-flops. Two pins remain, and every path
 * through a port is timed from register to register, as it would be in a system.
 */
import type { Bit, MappedModule, Port } from './netlist.js';

export function enclosePorts(module: MappedModule): MappedModule {
  const clockName = 'clock' in module.ports ? 'clock' : 'clk_i';
  const { [clockName]: clock, ...enclosed } = module.ports;
  const cells = { ...module.cells };
  let lastNet = highestNet(module);
  const addFlipFlop = (input: Bit, output: Bit): void => {
    cells[`$enclosure$${output}`] = {
      type: 'SB_DFF',
      port_directions: { C: 'input', D: 'input', Q: 'output' },
      connections: { C: clock.bits, D: [input], Q: [output] },
    };
  };

  const serialInput: Port = { direction: 'input', bits: [++lastNet] };
  let previous = serialInput.bits[0];
  for (const { direction, bits } of Object.values(enclosed)) {
    for (const bit of bits) {
      if (direction === 'input') {
        addFlipFlop(previous, bit);
        previous = bit;
      } else if (typeof bit === 'number') addFlipFlop(bit, ++lastNet);
    }
  }
  return { ...module, ports: { [clockName]: clock, $serial: serialInput }, cells };
}

function highestNet({ netnames }: MappedModule): number {
  let highest = 0;
  for (const { bits } of Object.values(netnames)) {
    for (const bit of bits) if (typeof bit === 'number') highest = Math.max(highest, bit);
  }
  return highest;
}
