interface Frame<Node> {
  readonly node: Node;
  readonly order: number;
  readonly successors: Iterator<Node>;
  low: number;
}

/**
 * Strongly connected components by Tarjan's algorithm, each after those that it leads to. graphology-components has
 * the same, but recurses, and overflows the stack on a long chain.
 */
export function findComponents<Node>(nodes: Iterable<Node>, successorsOf: (node: Node) => Iterable<Node>): Node[][] {
  const components: Node[][] = [];
  // A node that is already in a component has the order Infinity, so it lowers nothing.
  const orders = new Map<Node, number>();
  const open: Node[] = [];
  const frames: Frame<Node>[] = [];

  const enter = (node: Node): void => {
    const order = orders.size;
    orders.set(node, order);
    open.push(node);
    frames.push({ node, order, low: order, successors: successorsOf(node)[Symbol.iterator]() });
  };

  for (const start of nodes) {
    if (!orders.has(start)) enter(start);
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const next = frame.successors.next();
      if (!next.done) {
        const order = orders.get(next.value);
        if (order === undefined) enter(next.value);
        else frame.low = Math.min(frame.low, order);
        continue;
      }
      frames.pop();
      const parent = frames.at(-1);
      if (parent) parent.low = Math.min(parent.low, frame.low);
      if (frame.low !== frame.order) continue;
      const component = open.splice(open.lastIndexOf(frame.node));
      for (const member of component) orders.set(member, Number.POSITIVE_INFINITY);
      components.push(component);
    }
  }
  return components;
}
