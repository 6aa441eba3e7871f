import type { DependencyGraph } from '../graph/graph.ts';
import type { Distribution } from '../model.ts';
import type { PackageName } from '../standards/names.ts';
import { isSeed } from './visibility.ts';

/** What the installer's records say: that the user asked for a package, that they did not, or nothing of use. */
export type Intent = 'requested' | 'unrequested' | 'unknown';

export interface IntentRecord {
  of(name: PackageName): Intent;
  /** The packages whose REQUESTED mark is set aside, because a full freeze was installed and marked them all. */
  readonly bulk: ReadonlySet<PackageName>;
}

/** uv marks every package, Poetry none, and conda's marks are left from the build. */
const RECORDS_INTENT = /^(pip|pdm)\b/i;

/** Judges each package by its own installer, since one environment may have had several. */
export function judgeIntent(graph: DependencyGraph): IntentRecord {
  const { environment } = graph;
  if (environment.requests) {
    const names = new Set(environment.requests.map(({ name }) => name));
    return { of: (name) => (names.has(name) ? 'requested' : 'unrequested'), bulk: new Set() };
  }
  const intents = new Map<PackageName, Intent>();
  const marked = new Set<PackageName>();
  const unmarked = new Set<PackageName>();
  for (const distribution of environment.distributions) {
    const { name, owner } = distribution;
    if (isSeed(distribution, environment)) continue;
    if (owner?.kind === 'conda' && owner.requested !== undefined) {
      intents.set(name, owner.requested ? 'requested' : 'unrequested');
    } else if (!owner && RECORDS_INTENT.test(distribution.installer ?? '') && distribution.requested !== undefined) {
      (distribution.requested ? marked : unmarked).add(name);
    }
  }

  const bulk = findBulkInstall(graph, marked, unmarked);
  for (const name of marked) if (!bulk.has(name)) intents.set(name, 'requested');
  if (marked.size > 0 || writesMarks(graph.distribution('pip' as PackageName))) {
    for (const name of unmarked) intents.set(name, 'unrequested');
  }
  return { of: (name) => intents.get(name) ?? 'unknown', bulk };
}

/** pip marks from 20.2 on, and then marks itself. */
function writesMarks(pip: Distribution | undefined): boolean {
  return pip?.requested === true && RECORDS_INTENT.test(pip.installer ?? '');
}

/**
 * The packages that `pip install -r` of a full freeze marked. People do not type all of a package's dependencies, so
 * the sign is a large group that is marked all the way down. What was installed later stands outside it.
 */
function findBulkInstall(
  graph: DependencyGraph,
  marked: ReadonlySet<PackageName>,
  unmarked: ReadonlySet<PackageName>,
): Set<PackageName> {
  const needs = new Map<PackageName, PackageName[]>();
  for (const name of marked) {
    needs.set(
      name,
      graph.successors(name).filter((other) => marked.has(other) || unmarked.has(other)),
    );
  }
  const markedNeeds = (names: Iterable<PackageName>): Set<PackageName> =>
    new Set([...names].flatMap((name) => needs.get(name) ?? []).filter((name) => marked.has(name)));
  const inner = markedNeeds(marked);
  if (inner.size === 0) return new Set();
  if (unmarked.size === 0) return new Set(marked);

  const closed = withoutAncestors(needs, unmarked);
  const hasDeepMember = [...closed].some((name) => {
    const direct = needs.get(name) ?? [];
    return direct.length > 1 || markedNeeds(direct).size > 0;
  });
  const outweighsTheRest = hasDeepMember && markedNeeds(closed).size > marked.size - closed.size;
  const isNearlyAll = inner.size >= 8 && inner.size >= 4 * unmarked.size;
  if (!outweighsTheRest && !isNearlyAll) return new Set();

  // A later install that upgrades a package takes its mark away. It then stands among marked siblings.
  const added = new Set(unmarked);
  for (const name of inner) {
    const direct = needs.get(name) ?? [];
    if (2 * markedNeeds([name]).size >= direct.length) for (const other of direct) added.delete(other);
  }
  return withoutAncestors(needs, added);
}

/** The keys of `needs` from which no path leads to one of `targets`. */
function withoutAncestors(
  needs: ReadonlyMap<PackageName, readonly PackageName[]>,
  targets: ReadonlySet<PackageName>,
): Set<PackageName> {
  const neededBy = new Map<PackageName, PackageName[]>();
  for (const [name, others] of needs) {
    for (const other of others) if (!neededBy.get(other)?.push(name)) neededBy.set(other, [name]);
  }
  const reached = new Set(targets);
  for (const name of reached) for (const parent of neededBy.get(name) ?? []) reached.add(parent);
  return new Set([...needs.keys()].filter((name) => !reached.has(name)));
}
