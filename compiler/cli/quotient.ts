import path from 'node:path';
import type { Quotient } from '../driver/quotient.js';
import { formatLocation } from '../support/diagnostics.js';
import { ExitStatus } from './exit-status.js';
import { DEFAULT_OUTPUT_FOLDER, type QuotientFlags, sourceOptions } from './flags.js';
import type { Invocation } from './invocation.js';
import { paint, plural } from './terminal.js';
import { type Output, writeOutputs } from './write-outputs.js';

const MOST_SHOWN = 8;

export async function quotientCommand(
  files: string[],
  flags: QuotientFlags,
  invocation: Invocation,
): Promise<ExitStatus> {
  const { quotient, outputs } = await invocation.perform('quotient', { files, options: sourceOptions(flags) });
  const written: Output[] = [];
  for (const [name, text] of outputs) {
    if (text !== undefined) written.push({ path: path.join(flags.output ?? DEFAULT_OUTPUT_FOLDER, name), text });
    else
      invocation.report({
        severity: 'warning',
        message: `${name} would be too large to draw`,
        advice: 'Graphviz can lay out the .dot file',
      });
  }
  writeOutputs(written, invocation.inputs);

  const { name, statesBefore, unreachable, graph, verdict, automaton } = quotient;
  const paths = written.map((output) => output.path);
  const proved = verdict.verdict === 'proved';
  const reason = proved ? undefined : verdict.reason;
  invocation.print(
    { version: 1, name, proved, reason, statesBefore, unreachable, quotient: graph, automaton, files: paths },
    [...describeQuotient(quotient), ...describeAutomaton(quotient), `Wrote ${paths.join(', ')}`],
  );
  return proved ? ExitStatus.done : ExitStatus.undecided;
}

function describeQuotient({ name, statesBefore, unreachable, graph, verdict }: Quotient): string[] {
  const merged = statesBefore - unreachable.length - graph.states.length;
  const outcome =
    verdict.verdict === 'proved'
      ? `${paint('green', 'proved')} equivalent`
      : `${paint('yellow', 'not proved')} equivalent: ${verdict.reason}`;
  return [
    `${name} has ${plural(statesBefore, 'state')}: ${merged} merged into others, ${unreachable.length} unreachable`,
    `Its quotient has ${plural(graph.states.length, 'state')}, and is ${outcome}`,
  ];
}

function describeAutomaton({ automaton }: Quotient): string[] {
  if (automaton.finite)
    return [
      `Its data folds into a finite automaton of ${plural(automaton.states.length, 'state')}`,
      ...few(
        automaton.unlessOverflow.map((place) => `${formatLocation(place)}: for as long as this does not overflow`),
      ),
    ];
  return [
    'Its data does not fold into a finite automaton',
    ...few(
      automaton.obstacles.map(
        ({ message, location }) => `${location ? `${formatLocation(location)}: ` : ''}${message}`,
      ),
    ),
  ];
}

function few(lines: readonly string[]): string[] {
  const rest = lines.length > MOST_SHOWN ? [`and ${lines.length - MOST_SHOWN} more, which --json lists`] : [];
  return [...lines.slice(0, MOST_SHOWN), ...rest].map((line) => `  ${line}`);
}
