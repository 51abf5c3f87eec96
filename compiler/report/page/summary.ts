/** The first view: how fast, how large and how sure the design is, and then where its cycles go. */
import type { Area } from '../data.js';
import { count, describeRange, design, percent, shareOf } from './design.js';
import { bar, type Content, element, having, section, table } from './dom.js';
import { linkToLine, quote } from './links.js';
import { loopTable } from './loop-table.js';

const MOST_LINES = 8;
const MOST_CAUSES = 2;

export function summaryView(): HTMLElement {
  const tiles = element('div.tiles', latencyTile(), areaTile(), clockTile(), proofTile(), assurance());
  const mismatch = design.simulation?.mismatch;
  const alarm = mismatch && element('p.alarm', element('b', 'The simulation differs from the C: '), mismatch);
  return element('div.document', alarm, tiles, loopTable(), profile());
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
  const steps = count(applied.length, 'step');
  const unproved = applied.filter(({ verdict }) => verdict !== 'proved').length;
  const depth = provedTo === 'verilog' ? 'Verilog' : 'netlist';
  return proved
    ? tile('Proof', element('span.good', '✓ Proved'), `For all inputs, down to the ${depth}.`)
    : tile('Proof', element('span.bad', '✗ Not proved'), `No proof for ${unproved} of ${steps}.`);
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
  const entry = (title: string, items: readonly Content[]): Content => [
    element('dt', title),
    element('dd', items.length > 0 ? items.map((item, at) => [at > 0 && '; ', item]) : 'nothing'),
  ];
  const proved = steps.filter(({ verdict }) => verdict === 'proved');
  const passes = count(new Set(proved.map(({ pass }) => pass)).size, 'kind');
  const tally = [
    having({ href: '#steps' }, element('a', count(proved.length, 'step'))),
    ` of ${passes}, each against the one before it`,
  ];
  const failures = (applied: boolean): Content[] =>
    steps.flatMap(({ pass, function: name, verdict, ...step }, position) => {
      if (!verdict || verdict === 'proved' || step.applied !== applied) return [];
      return [[having({ href: `#steps/${position + 1}` }, element('a', `${pass} of ${name}`)), ` (${verdict})`]];
    });
  return element(
    'dl.assurance',
    entry('Proved', proved.length > 0 ? [tally] : []),
    failures(true).length > 0 && entry('Kept unproved', failures(true)),
    entry('Rolled back', failures(false)),
    proof.assumptions.length > 0 && entry('Assumed', proof.assumptions),
    entry('Trusted', proof.trusted),
  );
}
