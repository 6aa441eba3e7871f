import { asObjects, asString, asStrings, isObject, type JsonObject } from './json.ts';
import { normalizeName, type PackageName } from './names.ts';
import { compareVersions, parseVersion, type Version } from './versions.ts';

/** A record in the OSV schema. */
export interface Advisory {
  readonly id: string;
  readonly aliases: readonly string[];
  readonly summary?: string | undefined;
  /** Many records have only this, in Markdown. */
  readonly details?: string | undefined;
  /** As its database rates it, in lower case. */
  readonly severity?: string | undefined;
  readonly isWithdrawn: boolean;
  readonly ranges: readonly AffectedRange[];
}

export interface AffectedRange {
  readonly name: PackageName;
  /** In order of version. */
  readonly events: readonly { readonly kind: EventKind; readonly version: Version }[];
}

const EVENT_KINDS = ['introduced', 'fixed', 'last_affected'] as const;
type EventKind = (typeof EVENT_KINDS)[number];

export function parseAdvisory(id: string, record: JsonObject): Advisory {
  const rating = isObject(record.database_specific) ? asString(record.database_specific.severity) : undefined;
  return {
    id,
    aliases: asStrings(record.aliases),
    summary: asString(record.summary)?.trim() || undefined,
    details: asString(record.details)?.trim() || undefined,
    severity: rating?.toLowerCase(),
    isWithdrawn: Boolean(record.withdrawn),
    ranges: asObjects(record.affected).flatMap(parseRanges),
  };
}

export function isAffected(version: Version, { events }: AffectedRange): boolean {
  const last = events.findLast(
    ({ kind, version: at }) => compareVersions(at, version) < (kind === 'last_affected' ? 0 : 1),
  );
  return last?.kind === 'introduced';
}

/** A record may cover other ecosystems too, and give ranges of commits. */
function parseRanges({ package: subject, ranges }: JsonObject): AffectedRange[] {
  if (!isObject(subject) || subject.ecosystem !== 'PyPI') return [];
  const name = normalizeName(asString(subject.name) ?? '');
  return asObjects(ranges)
    .filter(({ type }) => type !== 'GIT')
    .map((range) => {
      const events = asObjects(range.events).flatMap((event) =>
        EVENT_KINDS.flatMap((kind) => {
          const version = parseVersion(asString(event[kind]) ?? '');
          return version ? { kind, version } : [];
        }),
      );
      return { name, events: events.sort((left, right) => compareVersions(left.version, right.version)) };
    });
}
