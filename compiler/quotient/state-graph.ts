/** A machine or an automaton as it is shown: in JSON, as SVG, and in Graphviz's DOT. */
import { type Fsmd, transitionsOf } from '../fsmd/fsmd.js';
import { printState } from '../fsmd/text/printer.js';
import { groupBy } from '../support/collections.js';
import { drawDiagram } from '../support/diagram.js';

/** The first state is the initial one. */
export interface StateGraph {
  readonly states: readonly { readonly name: string; readonly notes: readonly string[] }[];
  readonly transitions: readonly { readonly from: string; readonly to: string; readonly label: string }[];
}

/** Beyond so many states and arrows a layout takes long, and nobody could read it. */
const LARGEST_DRAWING = 400;
const LONGEST_LINE = 72;
const MOST_LINES = 12;

export function graphOfMachine({ states }: Fsmd): StateGraph {
  const texts = states.map((state) => {
    const lines = printState(state).split('\n').slice(1, -1);
    const bare = lines.map((line) => line.replace(/ {2}; .*:\d+$/, '').trim());
    const count = bare.length - transitionsOf(state).length;
    return { state, notes: bare.slice(0, count), labels: bare.slice(count) };
  });
  return {
    states: texts.map(({ state, notes }) => ({ name: state.name, notes })),
    transitions: texts.flatMap(({ state, labels }) =>
      transitionsOf(state).map(({ target }, place) => ({
        from: state.name,
        to: target,
        label: labels[place].replace(`-> ${target}`, '').replace(/ +/g, ' ').trim(),
      })),
    ),
  };
}

/** Nothing for a graph that is too large. */
export function toSvg(title: string, { states, transitions }: StateGraph): string | undefined {
  const bundles = [...groupBy(transitions, ({ from, to }) => JSON.stringify([from, to])).values()];
  const edges = bundles.flatMap((bundle) =>
    abridged(bundle.map(({ label }) => label)).map((label) => ({ ...bundle[0], label })),
  );
  if (states.length + edges.length > LARGEST_DRAWING) return undefined;
  const nodes = states.map(({ name, notes }, place) => ({
    id: name,
    lines: [place === 0 ? `▸ ${name}` : name, ...abridged(notes)],
  }));
  return drawDiagram({ title, nodes, edges });
}

function abridged(lines: readonly string[]): string[] {
  const kept =
    lines.length > MOST_LINES
      ? [...lines.slice(0, MOST_LINES - 1), `and ${lines.length - MOST_LINES + 1} more`]
      : lines;
  return kept.map((line) => (line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE - 1)}…` : line));
}

export function toDot(title: string, { states, transitions }: StateGraph): string {
  const quoted = (text: string | readonly string[]): string =>
    `"${[text]
      .flat()
      .map((line) => line.replace(/["\\]/g, '\\$&'))
      .join('\\n')}"`;
  const lines = [
    'node [shape=box, style=rounded, fontname=monospace]',
    'edge [fontname=monospace]',
    ...states.map(
      ({ name, notes }, place) =>
        `${quoted(name)} [label=${quoted([name, ...notes])}${place === 0 ? ', peripheries=2' : ''}]`,
    ),
    ...transitions.map(({ from, to, label }) => `${quoted(from)} -> ${quoted(to)} [label=${quoted(label)}]`),
  ];
  return `digraph ${quoted(title)} {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}
