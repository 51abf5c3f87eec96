import { obtain } from './collections.js';
import { type Adjacency, predecessorsOf } from './graph.js';

/**
 * The coarsest partition in which the nodes of a class have one label, and successors that are, place by place, in one
 * class: bisimilarity, for a deterministic graph. Gives for each node the first of its class.
 *
 * Only nodes with a successor that has changed its class are looked at again, and the largest part of a class that
 * splits keeps the class's number. So a node changes class a logarithmic number of times, as in Hopcroft's algorithm.
 */
export function bisimilarNodes(labels: readonly string[], successors: Adjacency): number[] {
  const predecessors = predecessorsOf(successors);
  const classOf = labels.map(() => 0);
  const members = [new Set(labels.keys())];
  let signatureOf = (node: number): string => labels[node];
  for (let suspects = new Set(labels.keys()); suspects.size > 0;) {
    const groups = new Map<number, Map<string, number[]>>();
    for (const node of suspects) {
      const bySignature = obtain(groups, classOf[node], () => new Map());
      obtain(bySignature, signatureOf(node), () => []).push(node);
    }
    suspects = new Set();
    for (const [number, bySignature] of groups) {
      // A suspect has a successor in a new class, so it differs from all members that are not suspects.
      const rest = members[number];
      const parts = [rest, ...[...bySignature.values()].map((nodes) => new Set(nodes))];
      for (const part of parts.slice(1)) for (const node of part) rest.delete(node);
      members[number] = parts.reduce((a, b) => (b.size > a.size ? b : a));
      for (const part of parts.filter((other) => other !== members[number] && other.size > 0)) {
        for (const node of part) {
          classOf[node] = members.length;
          for (const source of predecessors[node]) suspects.add(source);
        }
        members.push(part);
      }
    }
    signatureOf = (node) => successors[node].map((target) => classOf[target]).join();
  }
  const firsts = new Map<number, number>();
  return classOf.map((number, node) => obtain(firsts, number, () => node));
}
