import { asObject, asObjects, asString, asStringRecord, asStrings, type JsonObject } from '../../standards/json.ts';
import type { MarkerEnvironment } from '../../standards/marker-environment.ts';
import { type ExtraName, normalizeExtra, type PackageName } from '../../standards/names.ts';
import type { PackageSet } from '../stored/package-set.ts';
import { type Condition, holds, readCondition, settleExtras } from './lock-markers.ts';
import { NO_EXTRA, readUvEdges, type UvEdge, type UvEntry } from './uv-entries.ts';

/** A uv.lock has markers only on its edges, so what a target gets is found by walking from the projects. */
export class UvSelection {
  /** Each entry that is reached, with the extras that are asked of it. */
  readonly reached = new Map<UvEntry, Set<ExtraName>>();
  /** What the user asked for: the projects, and the edges that start at something that is never installed. */
  readonly requests: { readonly entry: UvEntry; readonly extras: readonly ExtraName[] }[] = [];

  /** Whether the lock has a project or requirements of its own to start from. */
  readonly hasStart: boolean;

  readonly #byName = new Map<PackageName, UvEntry[]>();
  readonly #markers: MarkerEnvironment;
  readonly #conflicting: ReadonlySet<string>;
  readonly #pending: { entry: UvEntry; extra: ExtraName }[] = [];

  constructor(lock: JsonObject, entries: readonly UvEntry[], markers: MarkerEnvironment, packages: PackageSet) {
    this.#markers = markers;
    this.#conflicting = dropConflicts(lock.conflicts, packages);
    for (const entry of entries) {
      const namesakes = this.#byName.get(entry.name);
      if (namesakes) namesakes.push(entry);
      else this.#byName.set(entry.name, [entry]);
    }

    const manifest = asObject(lock.manifest);
    const members = new Set(asStrings(manifest.members));
    const projects = entries.filter(
      ({ name, source }) => members.has(name) || (source.editable ?? source.virtual) === '.',
    );
    this.hasStart = projects.length > 0 || 'requirements' in manifest || 'dependency-groups' in manifest;
    for (const project of projects) this.#addProject(project);
    // A script's lock, or that of a workspace whose root is no project, keeps its requirements in the manifest.
    for (const list of [manifest.requirements, ...Object.values(asObject(manifest['dependency-groups']))]) {
      this.#follow(readUvEdges(list), { isRequest: true });
    }
    for (const { entry, extra } of this.#pending) {
      this.#follow(entry.edges.get(extra) ?? [], { isRequest: isVirtual(entry) });
    }
  }

  /** The edge's marker without uv's made-up extras, which stand for the choice among conflicting extras and groups. */
  conditionOf(edge: UvEdge): Condition {
    return settleExtras(edge.condition, (extra) => !this.#conflicting.has(extra));
  }

  targetOf({ name, table }: UvEdge): UvEntry | undefined {
    const namesakes = this.#byName.get(name) ?? [];
    if (namesakes.length === 1) return namesakes[0];
    if (table.source === undefined) return namesakes.find((entry) => this.#isForTarget(entry));
    const sourceKey = (source: unknown) => JSON.stringify(asStringRecord(source));
    const wanted = sourceKey(table.source);
    return namesakes.find((entry) => entry.table.version === table.version && sourceKey(entry.source) === wanted);
  }

  #isForTarget({ table }: UvEntry): boolean {
    const forks = asStrings(table['resolution-markers']);
    return forks.length === 0 || forks.some((fork) => holds(readCondition(fork), this.#markers));
  }

  #addProject(entry: UvEntry): void {
    const isChosen = (kind: string, name: string) => !this.#conflicting.has(conflictKey(kind, entry.name, name));
    if (!isChosen('project', '')) return;
    const extras = [...entry.edges.keys()].filter((extra) => extra !== NO_EXTRA && isChosen('extra', extra));
    this.#reach(entry, extras, true);
    for (const [group, edges] of entry.groups) {
      if (isChosen('group', group)) this.#follow(edges, { isRequest: true });
    }
  }

  #follow(edges: readonly UvEdge[], { isRequest }: { isRequest: boolean }): void {
    for (const edge of edges) {
      const entry = holds(this.conditionOf(edge), this.#markers) ? this.targetOf(edge) : undefined;
      if (entry) this.#reach(entry, edge.extras, isRequest);
    }
  }

  #reach(entry: UvEntry, extras: readonly ExtraName[], isRequest: boolean): void {
    if (isRequest) this.requests.push({ entry, extras });
    const known = this.reached.get(entry) ?? new Set();
    this.reached.set(entry, known);
    for (const extra of [NO_EXTRA, ...extras]) {
      if (!known.has(extra)) this.#pending.push({ entry, extra });
      known.add(extra);
    }
  }
}

/** A project without a build system: uv installs its requirements, but not itself. */
export function isVirtual(entry: UvEntry): boolean {
  return entry.source.virtual !== undefined;
}

/** Keeps the first of each set of extras or groups that exclude each other, and returns the keys of the rest. */
function dropConflicts(conflicts: unknown, packages: PackageSet): Set<string> {
  const dropped = new Map<string, string>();
  for (const set of Array.isArray(conflicts) ? conflicts : []) {
    const choices = asObjects(set).map((choice) => {
      const kind = ['extra', 'group'].find((key) => key in choice) ?? 'project';
      const [project = '', name = ''] = [asString(choice.package), asString(choice[kind])];
      return { key: conflictKey(kind, project, name), text: `${kind} "${name || project}"` };
    });
    for (const { key, text } of choices.filter(({ key }) => !dropped.has(key)).slice(1)) dropped.set(key, text);
  }
  if (dropped.size > 0) {
    packages.warn(
      'ignored-input',
      `left out what conflicts with an earlier choice: ${[...dropped.values()].join(', ')}`,
    );
  }
  return new Set(dropped.keys());
}

/** As uv spells it in markers: `extra-3-app-gpu`. */
function conflictKey(kind: string, project: string, name: string): string {
  return normalizeExtra([kind, project.length, project, name].filter(Boolean).join('-'));
}
