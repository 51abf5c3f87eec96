/** Turns the scheduler's reason for a slow loop into the lines behind it, and what the user could change. */
import { isWaitCall } from '../ir/cluster.js';
import type { Limit } from '../schedule/loop-limits.js';
import { stemOf } from '../support/names.js';

interface Line {
  readonly file: string;
  readonly line: number;
}

export function explanationOf(limit: Limit, isBehindBus: boolean): { causes: Line[]; advice?: string } {
  const lines = new Map<string, Line>();
  for (const { location } of limit.culprits ?? [])
    if (location) lines.set(`${location.file}:${location.line}`, { file: location.file, line: location.line });
  const causes = [...lines.values()].sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
  return { causes, advice: adviceOn(limit, isBehindBus) };
}

function adviceOn({ kind, subject = '', culprits = [] }: Limit, isBehindBus: boolean): string | undefined {
  // A local or static object is named after its function too.
  const name = stemOf(subject).replace(/^.*\./, '');
  const countOf = (wanted: string): number =>
    culprits.filter((culprit) => 'kind' in culprit && culprit.kind === wanted).length;
  switch (kind) {
    case 'ports': {
      const writes = countOf('write');
      if (2 * writes >= culprits.length)
        return (
          `An iteration makes ${culprits.length} accesses to ${name}, and ${writes} of them write. A RAM has at most ` +
          `two ports that write, so split the array into banks with '#pragma HLS array_partition variable=${name}'.`
        );
      return (
        `An iteration makes ${culprits.length} accesses to ${name}. Keep reused words in variables, or split the ` +
        `array; '#pragma HLS array_partition variable=${name}' adds ports.`
      );
    }
    case 'unit':
      return `${culprits.length} operations share the ${subject} unit. Do fewer in an iteration, or raise any 'allocation' limit.`;
    case 'blocking': {
      const reachesOutside = countOf('load') + countOf('store') > 0;
      const remedies = [
        reachesOutside && 'Copy outside data into a local array.',
        reachesOutside && !isBehindBus && "An array parameter can have RAM ports, by '#pragma HLS interface bram'.",
        countOf('compute') > 0 && 'Divide by constants where you can.',
      ];
      return ['Only one can be under way.', ...remedies.filter(Boolean)].join(' ');
    }
    case 'value':
      return (
        `Shorten the work that leads from one '${subject}' to the next, interleave independent chains (partial sums, ` +
        "say), or allow more in a cycle with a longer '--clock-period'."
      );
    case 'word':
      return (
        `Carry the word in a variable, or write to another array. If iterations never meet, say so with ` +
        `'#pragma HLS dependence variable=${name} inter false', which may cost the proof.`
      );
    case 'division':
      return 'Divide by a constant, move the operation out of the loop, or use narrower operands, which end sooner.';
    case 'exit':
      return 'Make the test that ends the loop quicker, or count to a bound that is known before the loop.';
    case 'recurrences':
      return "Shorten the chains from one iteration to the next, or allow more in a cycle with a longer '--clock-period'.";
    case 'branches':
      return "Move rare or slow cases out of the loop, or ask with '#pragma HLS pipeline', which also inlines its calls.";
    case 'call':
      if (isWaitCall(subject))
        return 'The call goes over the bus. Move it out of the loop, or the loop into the callee.';
      return `Put '#pragma HLS inline' in ${stemOf(subject)}, or '#pragma HLS pipeline' in the loop.`;
    case 'size':
      return 'Split the loop, or unroll less inside it.';
    case 'trips':
      return "Overlapping them would save nothing; '#pragma HLS unroll' removes the loop.";
    case 'area':
      return "Compile with -O2, or put '#pragma HLS pipeline' in the loop.";
    case 'level':
      return 'Compile with -O1 or higher.';
    case 'pragma':
    case 'unproved':
      return undefined;
  }
}
