/** Each loop with its trips and its interval; and under a slow one, what limits it and what the user could change. */
import type { Loop } from '../data.js';
import { count, cyclesOfLoops, design, keyOf, loopsAround, percent, shareOf } from './design.js';
import { button, type Content, element, fill, having, section, table } from './dom.js';
import { linkToMachine, quote } from './links.js';

/** Of a design with more loops, only those that matter most are shown at first. */
const MOST_AT_FIRST = 12;
const FEW = 6;
const MOST_CAUSES = 4;

interface Entry {
  readonly loop: Loop;
  readonly machine: number;
  readonly nesting: number;
  readonly cycles: number;
}

export function loopTable(): Content {
  const entries = design.machines.flatMap((own, machine) =>
    own.loops.map((loop, position) => ({
      loop,
      machine,
      nesting: loopsAround(own, loop.header).length - 1,
      cycles: cyclesOfLoops(own)[position],
    })),
  );
  if (entries.length === 0) return section('Loops', element('p.quiet', 'No loop is left in the hardware.'));
  if (entries.length <= MOST_AT_FIRST) return section('Loops', tableOf(entries));

  const ranked = entries
    .filter(({ loop }) => loop.innermost)
    .sort(design.simulation?.lines ? (a, b) => b.cycles - a.cycles : mostPromisingFirst);
  const worst = ranked.slice(0, FEW).map((entry) => ({ ...entry, nesting: 0 }));
  const which = design.simulation?.lines ? 'with the most cycles' : 'that have the most to gain';
  const all = button('.link', () => fill(holder, tableOf(entries)), `Show all ${entries.length} loops`);
  const holder = element('div', element('p.quiet', `The innermost loops ${which}. `, all), tableOf(worst));
  return section('Loops', holder);
}

/** Those that the user can do something about, then any other that has a limit; and of each kind the slowest. */
function mostPromisingFirst(a: Entry, b: Entry): number {
  const kindOf = ({ loop }: Entry): number => (loop.advice ? 2 : loop.limit ? 1 : 0);
  const paceOf = ({ loop }: Entry): number => loop.interval ?? Number.MAX_SAFE_INTEGER;
  return kindOf(b) - kindOf(a) || paceOf(b) - paceOf(a) || b.nesting - a.nesting;
}

function tableOf(entries: readonly Entry[]): HTMLElement {
  const [profiled, several] = [design.simulation?.lines !== undefined, design.machines.length > 1];
  const headings = [
    'Loop',
    several && 'Function',
    '#Trips',
    '#Interval',
    '#Depth',
    profiled && '#Cycles',
    profiled && '#Share',
  ];
  const shown = headings.flatMap((heading) => heading || []);
  const advised = new Set<string>();
  const rows = entries.map(({ loop, machine, nesting, cycles }) => {
    const { place, trips, interval, depth, limit, innermost } = loop;
    const indent = { style: `--nesting:${nesting}` };
    const pace = element(
      `span.badge.${limit ? 'doubt' : 'good'}`,
      interval === undefined ? 'not pipelined' : `II ${interval}`,
    );
    const cells = [
      having(
        indent,
        element('td.wide.nested', place ? quote(place, machine, loop.header) : 'a loop that the compiler made'),
      ),
      several && element('td', linkToMachine(machine)),
      element('td.number', trips?.replace(/ trips?/, '') ?? element('span.quiet', 'not counted')),
      element('td.number', innermost && pace),
      element('td.number', depth !== undefined && String(depth)),
      profiled && [element('td.number', count(cycles)), element('td.number', percent(shareOf(cycles)))],
    ];
    if (!limit) return element('tr', cells);
    // Inlining makes several loops of one in the C, and they need the advice once.
    const key = `${place && keyOf(place)} ${limit}`;
    const reason = explanation(advised.has(key) ? { ...loop, causes: [], advice: undefined } : loop, machine);
    advised.add(key);
    return [
      element('tr.continued', cells),
      element('tr', having({ ...indent, colspan: shown.length }, element('td.nested', reason))),
    ];
  });
  return table(shown, rows);
}

function explanation({ header, limit, causes, advice }: Loop, machine: number): HTMLElement {
  const quotes = causes.map((place) => quote(place, machine, header));
  const rest = quotes.slice(MOST_CAUSES);
  return element(
    'div.explanation',
    element('p', element('b', 'Limit: '), `${limit}.`),
    quotes.slice(0, MOST_CAUSES),
    rest.length > 0 && element('details', element('summary', count(rest.length, 'more line')), rest),
    advice &&
      element(
        'p',
        element('b', 'Try: '),
        advice.split("'").map((part, at) => (at % 2 ? element('code', part) : part)),
      ),
  );
}
