import type { Diagnostic } from '../diagnostics.ts';
import { PyfreezeError } from '../errors.ts';
import type { Distribution, Environment } from '../model.ts';
import { removeCredentials } from '../standards/credentials.ts';
import { evaluateMarker, markerExtras } from '../standards/markers.ts';
import { type ExtraName, normalizeExtra, normalizeName, type PackageName } from '../standards/names.ts';
import { parseRequirement, type Requirement, recoverRequirement } from '../standards/requirements.ts';

/** One requirement that applies to the target. Its `to` may not be installed. */
export interface Edge {
  readonly from: PackageName;
  readonly to: PackageName;
  /** The extra of `from` that declares it. */
  readonly extra: ExtraName | undefined;
  /** The extras that it asks of `to`. */
  readonly asks: readonly ExtraName[];
  readonly requirement: Requirement;
}

const NONE: readonly never[] = [];

// Most lines are a name, plain version bounds and at most an extra. Those are certain to be valid, and nothing but
// the name is needed until someone asks for the specifiers.
const BOUND = String.raw`(?:[<>]=?|[=!]=) ?\d+(?:\.\d+)*`;
const BOUNDS = `${BOUND}(?:, ?${BOUND})*`;
const PLAIN_LINE = new RegExp(
  String.raw`^([A-Za-z0-9](?:[\w.-]*[A-Za-z0-9])?) ?(?:${BOUNDS}|\(${BOUNDS}\))?(?: ?; ?extra ?== ?(["'])([\w.-]+)\2)?$`,
);
const PLAIN_LINE_LENGTH = 500;
const ENDS_WITH_EXTRA = /(?:;|\sand) ?extra ?== ?(?:"[\w.-]+"|'[\w.-]+')$/;

class PlainEdge implements Edge {
  readonly from: PackageName;
  readonly to: PackageName;
  readonly extra: ExtraName | undefined;
  readonly asks = NONE;
  #line: string | Requirement;

  constructor(from: PackageName, to: PackageName, extra: ExtraName | undefined, line: string) {
    this.from = from;
    this.to = to;
    this.extra = extra;
    this.#line = line;
  }

  get requirement(): Requirement {
    if (typeof this.#line === 'string') this.#line = parseRequirement(this.#line);
    return this.#line;
  }
}

/** What each package declares, under the target's markers. A line is parsed when an answer first needs it. */
export class EdgeIndex {
  /** Grows as broken lines are met. */
  readonly diagnostics: Diagnostic[] = [];
  readonly #environment: Environment;
  readonly #distributions = new Map<PackageName, Distribution>();
  readonly #required = new Map<PackageName, readonly Edge[]>();
  readonly #optional = new Map<PackageName, ReadonlyMap<ExtraName, readonly Edge[]>>();
  readonly #reported = new Set<string>();

  constructor(environment: Environment) {
    this.#environment = environment;
    for (const distribution of environment.distributions) this.#distributions.set(distribution.name, distribution);
  }

  distribution(name: PackageName): Distribution | undefined {
    return this.#distributions.get(name);
  }

  /** The edges that a package has whatever its extras. */
  required(name: PackageName): readonly Edge[] {
    let edges = this.#required.get(name);
    if (!edges) {
      edges = this.#readRequired(name);
      this.#required.set(name, edges);
    }
    return edges;
  }

  /** The edges that each of a package's extras adds. An extra that adds none on this target is absent. */
  optional(name: PackageName): ReadonlyMap<ExtraName, readonly Edge[]> {
    let edges = this.#optional.get(name);
    if (!edges) {
      edges = this.#readOptional(name);
      this.#optional.set(name, edges);
    }
    return edges;
  }

  #readRequired(from: PackageName): Edge[] {
    const edges: Edge[] = [];
    for (const line of this.distribution(from)?.requires ?? NONE) {
      if (line.includes('extra') && ENDS_WITH_EXTRA.test(line) && !/\bor\b/.test(line)) continue;
      const plain = matchPlain(line);
      if (plain) {
        edges.push(new PlainEdge(from, normalizeName(plain[1] ?? ''), undefined, line));
        continue;
      }
      const requirement = this.#parse(from, line);
      if (requirement && this.#applies(requirement, '')) edges.push(toEdge(from, undefined, requirement));
    }
    return edges;
  }

  #readOptional(from: PackageName): Map<ExtraName, Edge[]> {
    const byExtra = new Map<ExtraName, Edge[]>();
    const add = (extra: ExtraName, edge: Edge): void => {
      if (!byExtra.get(extra)?.push(edge)) byExtra.set(extra, [edge]);
    };
    for (const line of this.distribution(from)?.requires ?? NONE) {
      if (!line.includes('extra')) continue;
      const plain = matchPlain(line);
      if (plain) {
        const extra = plain[3] && normalizeExtra(plain[3]);
        if (extra) add(extra, new PlainEdge(from, normalizeName(plain[1] ?? ''), extra, line));
        continue;
      }
      const requirement = this.#parse(from, line);
      if (!requirement?.marker || this.#applies(requirement, '')) continue;
      for (const extra of new Set(markerExtras(requirement.marker))) {
        if (this.#applies(requirement, extra)) add(extra, toEdge(from, extra, requirement));
      }
    }
    return byExtra;
  }

  #applies({ marker }: Requirement, extra: string): boolean {
    return !marker || evaluateMarker(marker, this.#environment.markers, { extra });
  }

  /** A broken line keeps its edge: without it, the package that it names would look unneeded. */
  #parse(from: PackageName, line: string): Requirement | undefined {
    const text = line.trim();
    try {
      return parseRequirement(text);
    } catch (error) {
      if (!(error instanceof PyfreezeError)) throw error;
      const recovered = recoverRequirement(text);
      this.#reportBroken(from, text, recovered);
      return recovered;
    }
  }

  #reportBroken(from: PackageName, line: string, recovered: Requirement | undefined): void {
    const owner = this.distribution(from);
    const outcome = recovered ? `it still counts as requiring ${recovered.rawName}` : 'it names no package';
    const quoted = removeCredentials(line).slice(0, 200);
    const message = `${owner?.rawName} ${owner?.version} has an invalid requirement "${quoted}"; ${outcome}`;
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    this.diagnostics.push({ code: 'invalid-requirement', message, package: from });
  }
}

function matchPlain(line: string): RegExpExecArray | null {
  return line.length > PLAIN_LINE_LENGTH ? null : PLAIN_LINE.exec(line);
}

function toEdge(from: PackageName, extra: ExtraName | undefined, parsed: Requirement): Edge {
  const requirement = parsed.url ? { ...parsed, url: removeCredentials(parsed.url) } : parsed;
  return { from, to: requirement.name, extra, asks: requirement.extras, requirement };
}
