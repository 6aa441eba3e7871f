import { type Diagnostic, listNames } from '../diagnostics.ts';
import type { DependencyGraph } from '../graph/graph.ts';
import type { Distribution, PackageRequest } from '../model.ts';
import { byName, type ExtraName, type PackageName } from '../standards/names.ts';
import { coverTheRest, type Top } from './cover.ts';
import { type ExtraGuess, inferExtras } from './extras.ts';
import { type IntentRecord, judgeIntent } from './intent.ts';
import { isSeed, isUnfreezable } from './visibility.ts';

export type RootStrategy = 'auto' | 'graph' | 'requested';

export interface RootOptions {
  readonly by?: RootStrategy | undefined;
  readonly inferExtras?: boolean | undefined;
  /** Also fill in `maybeFrom`. */
  readonly explain?: boolean | undefined;
  /** Packages that are roots whatever else is known. */
  readonly keep?: readonly PackageRequest[] | undefined;
}

/**
 * - `requested`: the installer, or the source, records that the user asked for it.
 * - `top-level`: nothing requires it.
 * - `leftover`: nothing requires it, and the installer records that nobody asked for it.
 * - `cycle`: it stands for packages that only require each other.
 * - `extra`: others require it, but not with the extra that was inferred.
 * - `seed`: a new venv starts with it.
 */
export type RootReason = 'kept' | 'requested' | 'top-level' | 'leftover' | 'cycle' | 'extra' | 'seed';

export interface Root extends PackageRequest {
  readonly reason: RootReason;
  /** Those of `extras` that are inferred, with the packages that each accounts for. */
  readonly inferred: readonly ExtraGuess[];
  /** Extras of other packages that it may have come with, on too little evidence to say so. */
  readonly maybeFrom: readonly ExtraGuess[];
  /** The other members, for a `cycle`. */
  readonly cycle: readonly PackageName[];
}

export interface Roots {
  /** Sorted. Their closure is the whole environment, except by the strategy `requested`. */
  readonly roots: readonly Root[];
  readonly intent: IntentRecord;
  readonly diagnostics: readonly Diagnostic[];
}

/** The install line behind an environment, as far as it can be recovered. */
export function findRoots(graph: DependencyGraph, options: RootOptions = {}): Roots {
  const { environment } = graph;
  const { by = 'auto', keep = [] } = options;
  const intent = judgeIntent(graph);
  const isRequested = (name: PackageName): boolean =>
    intent.requested.has(name) || (by === 'requested' && intent.bulk.has(name));
  const isGiven = (distribution: Distribution): boolean =>
    isSeed(distribution, environment) || isUnfreezable(distribution);

  const lines = new Lines();
  for (const { name, extras } of keep) lines.add(name, 'kept', extras);
  // An extra that is known to have been asked for needs its line under any strategy.
  for (const { name, extras } of environment.requests ?? []) {
    if (graph.distribution(name) && (by !== 'graph' || extras.length > 0)) lines.add(name, 'requested', extras);
  }
  const given = environment.distributions.filter(isGiven).map(({ name }) => ({ name, extras: [] }));
  if (by !== 'graph') {
    for (const name of [...intent.requested, ...(by === 'requested' ? intent.bulk : [])]) lines.add(name, 'requested');
  }

  const findTops = (): Top[] => coverTheRest(graph, graph.closure([...given, ...lines.all()]), isRequested);
  let tops = findTops();
  let doubts: readonly ExtraGuess[] = [];
  if (options.inferExtras !== false && !environment.requests) {
    const guesses = inferExtras(
      graph,
      tops.filter(({ name }) => !isRequested(name)),
      intent,
      options.explain === true,
    );
    for (const guess of guesses.accepted) {
      const top = tops.find(({ name }) => name === guess.host);
      lines.add(guess.host, top ? reasonForTop(top, intent) : 'extra', [guess.extra]).inferred.push(guess);
    }
    const explained = new Set(guesses.accepted.flatMap(({ explains }) => explains));
    // With a cycle among them, another member may now be in, or needed after all.
    const hasCycle = tops.some(({ members }) => members.length > 1);
    if (explained.size > 0) tops = hasCycle ? findTops() : tops.filter(({ name }) => !explained.has(name));
    doubts = guesses.doubted;
  }

  const omitted = by === 'requested' ? tops.filter(({ name }) => intent.of(name) === 'unrequested') : [];
  for (const top of tops) {
    if (by === 'requested' && intent.of(top.name) === 'unrequested') continue;
    lines.add(top.name, reasonForTop(top, intent)).cycle = top.members.filter((name) => name !== top.name);
  }
  for (const doubt of doubts) for (const name of doubt.explains) lines.get(name)?.maybeFrom.push(doubt);
  for (const { name } of given) lines.add(name, 'seed');

  const roots = lines.all().sort(byName);
  return { roots, intent, diagnostics: explainLimits(roots, omitted, intent, by) };
}

function reasonForTop({ name, members }: Top, intent: IntentRecord): RootReason {
  if (intent.of(name) === 'requested') return 'requested';
  if (intent.of(name) === 'unrequested') return 'leftover';
  return members.length > 1 ? 'cycle' : 'top-level';
}

function explainLimits(
  roots: readonly Root[],
  omitted: readonly Top[],
  intent: IntentRecord,
  by: RootStrategy,
): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  if (by === 'auto' && intent.bulk.size > 0) {
    const message =
      `${intent.bulk.size} packages and all their dependencies are marked as requested, as after installing a full ` +
      'freeze; the marks say nothing then, so the graph decides (--by requested keeps them all)';
    diagnostics.push({ code: 'intent-unknown', message });
  }
  const unrecorded = roots.filter(({ reason }) => reason === 'top-level' || reason === 'cycle').map(({ name }) => name);
  if (by === 'requested' && unrecorded.length > 0) {
    const message = `the installer does not record what was requested; kept since nothing requires them: ${listNames(unrecorded)}`;
    diagnostics.push({ code: 'intent-unknown', message });
  }
  if (omitted.length > 0) {
    const message = `left out, since nothing asked for them or needs them: ${listNames(omitted.map(({ name }) => name))}`;
    diagnostics.push({ code: 'incomplete-result', message });
  }
  return diagnostics;
}

interface Line extends Root {
  extras: ExtraName[];
  inferred: ExtraGuess[];
  maybeFrom: ExtraGuess[];
  cycle: readonly PackageName[];
}

/** The roots so far. A package keeps the first reason that it was given, and gathers extras. */
class Lines {
  readonly #lines = new Map<PackageName, Line>();

  add(name: PackageName, reason: RootReason, extras: readonly ExtraName[] = []): Line {
    const line = this.#lines.get(name) ?? { name, reason, extras: [], inferred: [], maybeFrom: [], cycle: [] };
    if (extras.length > 0) line.extras = [...new Set([...line.extras, ...extras])].sort();
    this.#lines.set(name, line);
    return line;
  }

  get(name: PackageName): Line | undefined {
    return this.#lines.get(name);
  }

  all(): Line[] {
    return [...this.#lines.values()];
  }
}
