/** Walks over plain arrays: control flow is walked far too often for anything dearer. */

/** For each node, the nodes that its edges lead to. */
export type Adjacency = readonly (readonly number[])[];

export function predecessorsOf(successors: Adjacency): number[][] {
  const predecessors = successors.map((): number[] => []);
  successors.forEach((targets, source) => targets.forEach((target) => predecessors[target].push(source)));
  return predecessors;
}

/** The nodes that `root` reaches. Of two branches, the first successor's comes first. */
export function reversePostorder<Node>(root: Node, successorsOf: (node: Node) => readonly Node[]): Node[] {
  const visited = new Set([root]);
  const path = [{ node: root, unvisited: [...successorsOf(root)] }];
  const order: Node[] = [];
  for (let last = path.at(-1); last; last = path.at(-1)) {
    const next = last.unvisited.pop();
    if (next === undefined) {
      order.push(last.node);
      path.pop();
    } else if (!visited.has(next)) {
      visited.add(next);
      path.push({ node: next, unvisited: [...successorsOf(next)] });
    }
  }
  return order.reverse();
}
