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

/** Tarjan's strongly connected components of what `roots` reach. Each comes after all those that it reaches. */
export function stronglyConnected<Node>(
  roots: Iterable<Node>,
  successorsOf: (node: Node) => readonly Node[],
): Node[][] {
  /** A node's place in `waiting`, until it joins a component. */
  const places = new Map<Node, number>();
  const [waiting, components]: [Node[], Node[][]] = [[], []];
  const path: { readonly place: number; readonly successors: readonly Node[]; taken: number; lowest: number }[] = [];
  const enter = (node: Node): void => {
    const place = waiting.push(node) - 1;
    places.set(node, place);
    path.push({ place, successors: successorsOf(node), taken: 0, lowest: place });
  };
  for (const root of roots) {
    if (!places.has(root)) enter(root);
    for (let last = path.at(-1); last; last = path.at(-1)) {
      if (last.taken < last.successors.length) {
        const next = last.successors[last.taken++];
        const place = places.get(next);
        if (place === undefined) enter(next);
        else last.lowest = Math.min(last.lowest, place);
        continue;
      }
      path.pop();
      if (last.lowest < last.place) {
        path[path.length - 1].lowest = Math.min(path[path.length - 1].lowest, last.lowest);
        continue;
      }
      const component = waiting.splice(last.place).reverse();
      for (const node of component) places.set(node, Infinity);
      components.push(component);
    }
  }
  return components;
}
