/** The first view: how fast, how large and how sure the design is, and then where its cycles go. */
import { groupBy } from '../../support/collections.js';
import type { Area } from '../data.js';
import { count, describeRange, design, percent, shareOf } from './design.js';
import { bar, type Content, element, having, section, table } from './dom.js';
import { linkToLine, quote } from './links.js';
import { loopTable } from './loop-table.js';

const MOST_LINES = 8;
const MOST_CAUSES = 2;

export function summaryView(): HTMLElement {
  const tiles = element('div.tiles', latencyTile(), areaTile(), clockTile(), proofTile());
  const mismatch = design.simulation?.mismatch;
  const alarm = mismatch && element('p.alarm', element('b', 'The simulation differs from the C: '), mismatch);
  return element('div.document', alarm, tiles, loopTable(), profile(), assurance());
}

function tile(title: string, figure: Content, ...notes: readonly Content[]): HTMLElement {
  return element(
    'div.tile',
    element('h2', title),
    element('p.figure', figure),
    notes.map((note) => note && element('p', note)),
  );
}

function figure(amount: string, unit: string): Content {
  return [amount, ' ', element('small', unit)];
}

function latencyTile(): HTMLElement {
  const { latency, simulation, clockPeriod, bus } = design;
  if (simulation && simulation.calls > 0) {
    const { calls, cycles } = simulation;
    const verdict = simulation.mismatch ? 'It differs from the C.' : 'It matches the C.';
    const time = `${describeTime(cycles.most * clockPeriod)}${cycles.least < cycles.most ? ' at most' : ''}`;
    return tile(
      'Latency, simulated',
      figure(describeRange(cycles), 'cycles'),
      `${time}, in ${count(calls, 'call')}. ${verdict}`,
    );
  }
  const { least, most, dependsOn } = latency;
  if (least === undefined) return tile('Latency', 'Never returns', 'Every call traps, or runs for ever.');
  const causes = dependsOn
    .slice(0, MOST_CAUSES)
    .map(({ what, place }, at) => [at > 0 && ', ', what, place && [' at ', linkToLine(place)]]);
  const more = dependsOn.length > MOST_CAUSES && ` and ${dependsOn.length - MOST_CAUSES} more`;
  return tile(
    'Latency, from the schedule',
    figure(describeRange(latency), 'cycles'),
    most !== undefined &&
      `${describeTime(most * clockPeriod)}${least < most ? ' at most' : ''}, if no port has to wait.`,
    bus && "The core alone, without the bus's cycles.",
    causes.length > 0 && ['Depends on ', causes, more, '; ', element('code', 'hwcc sim'), ' measures it.'],
  );
}

function describeTime(nanoseconds: number): string {
  const scale = Math.min(3, Math.max(0, Math.floor(Math.log10(nanoseconds) / 3)));
  return `${Number((nanoseconds / 1000 ** scale).toPrecision(3))} ${['ns', 'µs', 'ms', 's'][scale]}`;
}

function areaTile(): HTMLElement {
  const rest = ({ ff, dsp, bram }: Area): string =>
    `${count(ff, 'flip-flop')}, ${count(dsp, 'DSP')}, ${count(bram, 'BRAM')}.`;
  const measured = design.synthesis?.area;
  if (measured) return tile('Area, from Yosys', figure(count(measured.lut), 'LUTs'), rest(measured));
  const rounded = (amount: number): number => Number(amount.toPrecision(2));
  const area = { ...design.area, lut: rounded(design.area.lut), ff: rounded(design.area.ff) };
  const hint = [element('code', 'hwcc synth'), ' measures it.'];
  return tile('Area, estimated', figure(`≈ ${count(area.lut)}`, 'LUTs'), rest(area), hint);
}

function clockTile(): HTMLElement {
  const { clockPeriod, synthesis, target } = design;
  const speed = figure(String(Number((1000 / clockPeriod).toPrecision(3))), 'MHz');
  const device = target === 'xc7' ? 'Xilinx 7\u2011series' : 'iCE40';
  if (!synthesis) return tile('Clock, planned', speed, `Scheduled for ${clockPeriod} ns on ${device}.`);
  const { pathNs, routed, clockMet } = synthesis;
  const verdict = element(clockMet ? 'b.good' : 'b.bad', clockMet ? 'Met' : 'Missed');
  const path = `the longest path takes ${pathNs.toFixed(2)} of ${clockPeriod} ns, ${routed ? 'after' : 'without'} routing`;
  return tile('Clock', speed, [verdict, ` on ${device}: ${path}.`]);
}

function proofTile(): HTMLElement {
  const { validated, proved, provedTo } = design.proof;
  if (!validated) return tile('Proof', element('span.doubt', 'Not proved'), 'Validation was off.');
  const applied = design.steps.filter((step) => step.applied);
  const dropped = design.steps.length - applied.length;
  const rolledBack =
    dropped > 0 && `${count(dropped)} more had no proof, and ${dropped === 1 ? 'was' : 'were'} rolled back.`;
  const steps = count(applied.length, 'step');
  const unproved = applied.filter(({ verdict }) => verdict !== 'proved').length;
  const depth = provedTo === 'verilog' ? 'Verilog' : 'netlist';
  return proved
    ? tile('Proof', element('span.good', '✓ Proved'), `For all inputs, down to the ${depth}, in ${steps}.`, rolledBack)
    : tile('Proof', element('span.bad', '✗ Not proved'), `No proof for ${unproved} of ${steps}.`, rolledBack);
}

function profile(): HTMLElement {
  const lines = design.simulation?.lines;
  const hint = element(
    'p.quiet',
    element('code', 'hwcc sim --profile'),
    ' counts the cycles that the hardware spends on each line.',
  );
  const rows = lines
    ?.slice(0, MOST_LINES)
    .map(({ place, cycles }) =>
      element(
        'tr',
        element('td.wide', quote(place)),
        element('td.number', count(cycles)),
        element('td.number', percent(shareOf(cycles))),
        element('td', bar(shareOf(cycles), 0, '.hot')),
      ),
    );
  return section('Where the cycles go', rows ? table(['Line', '#Cycles', '#Share', ''], rows) : hint);
}

function assurance(): HTMLElement {
  const { steps, proof } = design;
  const column = (title: string, items: readonly Content[]): HTMLElement =>
    element(
      'div',
      element('h3', title),
      items.length > 0
        ? element(
            'ul',
            items.map((item) => element('li', item)),
          )
        : element('p.quiet', 'Nothing.'),
    );
  const passes = groupBy(
    steps.filter(({ verdict }) => verdict === 'proved'),
    ({ pass }) => pass,
  );
  const proved = Array.from(passes, ([pass, { length }]) => (length > 1 ? `${pass}\u00a0×${length}` : pass));
  const failures = (applied: boolean): Content[] =>
    steps.flatMap(({ pass, function: name, verdict, ...step }, position) => {
      const link = having({ href: `#steps/${position + 1}` }, element('a', `${pass} of ${name}`));
      return verdict && verdict !== 'proved' && step.applied === applied ? [[link, `: ${verdict}`]] : [];
    });
  return section(
    'What is proved',
    element(
      'div.columns',
      column('Proved', proved.length > 0 ? [proved.join(', ')] : []),
      failures(true).length > 0 && column('Kept without a proof', failures(true)),
      column('Rolled back', failures(false)),
      column('Trusted', [...proof.trusted, ...proof.assumptions.map((assumption) => `that ${assumption}`)]),
    ),
  );
}
