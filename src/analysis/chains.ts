import type { DependencyGraph } from '../graph/graph.ts';
import type { PackageRequest } from '../model.ts';
import type { ExtraName, PackageName } from '../standards/names.ts';

/** A package, or one of its extras, and the step that first reached it. */
interface Step {
  readonly name: PackageName;
  readonly extra: ExtraName | undefined;
  readonly parent: Step | undefined;
}

/**
 * Makes a function that gives a shortest chain from a root to a package, such as `web`, `server[standard]`, `loop`.
 * An extra is a step of its own, so a chain through one starts at a root that does ask for it.
 */
export function createChainFinder(
  graph: DependencyGraph,
  roots: readonly PackageRequest[],
): (name: PackageName) => string[] {
  const steps = new Map<string, Step>();
  const reach = (name: PackageName, extras: readonly ExtraName[], parent?: Step): void => {
    for (const extra of [undefined, ...extras]) {
      if (!steps.has(label(name, extra))) steps.set(label(name, extra), { name, extra, parent });
    }
  };
  for (const { name, extras } of roots) reach(name, extras);
  for (const step of steps.values()) {
    const edges = step.extra ? graph.index.optional(step.name).get(step.extra) : graph.index.required(step.name);
    for (const { to, asks } of edges ?? []) reach(to, asks, step);
  }
  return (name) => {
    const chain: Step[] = [];
    for (let step = steps.get(name); step; step = step.parent) {
      // Where one extra of a package asks for another, the first is the one that the user knows.
      if (chain.at(-1)?.name === step.name) chain.pop();
      chain.push(step);
    }
    return chain.reverse().map((step) => label(step.name, step.extra));
  };
}

function label(name: PackageName, extra: ExtraName | undefined): string {
  return extra ? `${name}[${extra}]` : name;
}
