/** Graphs on the numbers from 0, as plain arrays: control flow is walked far too often for anything dearer. */

/** For each node, the nodes that its edges lead to. */
export type Adjacency = readonly (readonly number[])[];

export function predecessorsOf(successors: Adjacency): number[][] {
  const predecessors = successors.map((): number[] => []);
  successors.forEach((targets, source) => targets.forEach((target) => predecessors[target].push(source)));
  return predecessors;
}

/** The nodes that node 0 reaches. Of two branches, the first successor's comes first. */
export function reversePostorder(successors: Adjacency): number[] {
  const remaining = new Map([[0, successors[0].length]]);
  const path = [0];
  const order: number[] = [];
  while (path.length > 0) {
    const node = path[path.length - 1];
    const left = remaining.get(node) ?? 0;
    if (left === 0) {
      order.push(node);
      path.pop();
      continue;
    }
    remaining.set(node, left - 1);
    const next = successors[node][left - 1];
    if (remaining.has(next)) continue;
    remaining.set(next, successors[next].length);
    path.push(next);
  }
  return order.reverse();
}
