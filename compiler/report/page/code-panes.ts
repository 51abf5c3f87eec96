/** The two panes of text beside the chart: the C, with the cycles of each line, and the Verilog. */
import { range } from '../../support/collections.js';
import type { Place } from '../data.js';
import { count, design, keyOf, linesOf, shareOf } from './design.js';
import { checkbox, type Content, element, fill, having, menu } from './dom.js';
import { Listing } from './listing.js';
import { type Highlight, machinesAt, type Select } from './selection.js';
import { colourC, colourVerilog, linesInComments } from './syntax.js';
import { moduleOf, verilogLines } from './verilog.js';

interface Pane {
  readonly root: HTMLElement;
  show(highlight: Highlight): void;
}

export function frame(title: string | undefined, controls: Content, ...body: readonly Content[]): HTMLElement {
  return element('section.pane', element('header', title && element('h2', title), controls), body);
}

export function sourcePane(select: Select): Pane {
  const profile = new Map(design.simulation?.lines?.map((entry) => [keyOf(entry.place), entry]));
  const hottest = Math.max(shareOf(design.simulation?.lines?.at(0)?.cycles ?? 0), Number.EPSILON);
  let current: Highlight | undefined;
  const listing = new Listing('C', (line) => select({ kind: 'line', place: [files.selectedIndex, line + 1] }));
  const files = menu(
    'File',
    design.files.map(({ name }) => name),
    () => draw(),
  );

  const heatOf = (place: Place): Content => {
    const entry = profile.get(keyOf(place));
    if (!entry) return profile.size > 0 && element('span.heat');
    const title = `${count(entry.cycles, 'cycle')} are charged to this line; it is at work in ${count(entry.active)}`;
    return having(
      { title, style: `--heat:${shareOf(entry.cycles) / hottest}` },
      element('span.heat', count(entry.cycles)),
    );
  };
  const draw = (): void => {
    const number = files.selectedIndex;
    const file = design.files.at(number) ?? { name: '' };
    const lines = file.text === undefined ? ['/* The compiler did not read this file. */'] : linesOf(file);
    const isLive = (line: number): boolean => machinesAt([number, line + 1]).length > 0;
    const drawLine = (line: number): Content => [
      heatOf([number, line + 1]),
      element(`span.line-number${isLive(line) ? '.live' : ''}`, String(line + 1)),
      element('code', colourC(lines[line], linesInComments(file).has(line))),
    ];
    const lit = current?.places.flatMap(([own, line]) => (own === number ? line - 1 : [])) ?? [];
    const selected = current?.selection.kind === 'line' ? lit.at(0) : undefined;
    listing.show({ rows: range(lines.length), draw: drawLine, isLive }, lit, selected, lit.at(0));
  };
  return {
    root: frame('C', files, listing.pane),
    show(highlight) {
      current = highlight;
      const [first] = highlight.places;
      if (first && !highlight.places.some(([file]) => file === files.selectedIndex)) files.selectedIndex = first[0];
      draw();
    },
  };
}

export function verilogPane(select: Select): Pane {
  const everything = range(verilogLines.length);
  const listing = new Listing('Verilog', (line) => select({ kind: 'verilog', line }));
  const tally = element('span.quiet');
  let [current, narrowed, rows]: [Highlight | undefined, boolean, readonly number[]] = [undefined, true, everything];

  const draw = (): void => {
    if (!current) return;
    const { selection, verilog, machine } = current;
    const selected = selection.kind === 'verilog' ? selection.line : undefined;
    // The text must not move under a click in it.
    if (!narrowed) rows = everything;
    else if (selected === undefined) rows = verilog.length > 0 ? verilog : everything;
    const drawLine = (line: number): Content => [
      element('span.line-number', String(line + 1)),
      element('code', colourVerilog(verilogLines[line])),
    ];
    const focus = selected ?? verilog.at(0) ?? moduleOf(design.machines[machine]).start;
    listing.pane.classList.toggle('narrowed', rows === verilog);
    listing.show({ rows, draw: drawLine, isLive: (line) => verilogLines[line] !== '' }, verilog, selected, focus);
    fill(tally, verilog.length > 0 && `${count(verilog.length)} of `, count(verilogLines.length, 'line'));
  };
  const narrow = checkbox('only the selection', narrowed, (checked) => {
    narrowed = checked;
    draw();
  });
  return {
    root: frame('Verilog', [tally, narrow], listing.pane),
    show(highlight) {
      current = highlight;
      draw();
    },
  };
}
