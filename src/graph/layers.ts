import { DirectedGraph } from 'graphology';
import { topologicalGenerations } from 'graphology-dag';
import type { PackageName } from '../standards/names.ts';
import { findComponents } from './components.ts';
import type { DependencyGraph } from './graph.ts';

/**
 * The packages in layers, each sorted: first those that need nothing, then those that need only earlier layers.
 * The members of a cycle share a layer.
 */
export function installLayers(graph: DependencyGraph): PackageName[][] {
  const names = graph.environment.distributions.map(({ name }) => name);
  const components = findComponents(names, (name) => graph.successors(name));
  const condensed = new DirectedGraph();
  const keys = new Map<PackageName, number>();
  for (const [key, members] of components.entries()) {
    condensed.addNode(key);
    for (const member of members) keys.set(member, key);
  }
  for (const name of names) {
    for (const dependency of graph.successors(name)) {
      if (keys.get(dependency) !== keys.get(name)) condensed.mergeEdge(keys.get(dependency), keys.get(name));
    }
  }
  return topologicalGenerations(condensed).map((layer) => layer.flatMap((key) => components[Number(key)] ?? []).sort());
}
