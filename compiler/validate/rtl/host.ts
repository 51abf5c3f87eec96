/** The ports of exported objects. The host may use any of them in any cycle in which the design is idle, and in no other. */
import type { Prover } from '../prover/prover.js';
import type { Term } from '../terms/term.js';
import type { Cycle } from './cycle.js';
import type { Design } from './design.js';
import { Obligations } from './obligations.js';
import type { Input, Write } from './parts.js';
import type { Ports } from './ports.js';

export function hostStrobes({ exports }: Ports): Input[] {
  return exports.flatMap(({ read, write }) => [read, write?.strobe].filter((strobe) => strobe !== undefined));
}

/** A write replaces one word, and a read of an object that is not being written shows its word in the next cycle. */
export function proveHostAccess(design: Design, prover: Prover, idle: Cycle): void {
  const { circuit, ports } = design;
  const { logic, table } = circuit.terms;
  const cycle = idle.with(hostStrobes(ports).map((strobe) => [strobe, circuit.arbitrary(1)]));
  const valueOf = (input: Input | undefined): Term => (input ? cycle.valueOf(input) : table.zero);
  const obligations = new Obligations(design, prover, cycle, 'as the host reaches it');
  const hostWrites = new Map<string, Write<Term>[]>();
  for (const { object, address: port, read, write, answer } of ports.exports) {
    const [address, enable, data] = [port, write?.strobe, write?.data].map(valueOf);
    hostWrites.set(object.name, [{ enable, address, data, offset: 0, width: answer.length }]);
    const [word, what] = [design.wordAt(object.name, address, cycle), `what is read from '${object.name}'`];
    if (read) obligations.equal(cycle.readNext(answer), word, what, logic.and(valueOf(read), logic.not(enable)));
    else obligations.carries(answer, word, what);
  }
  obligations.prove({ hostWrites });
}
