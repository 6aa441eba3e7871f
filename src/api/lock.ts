import { type ContentOptions, chooseContents, type LockContents } from '../analysis/lock-contents.ts';
import { isSamePin } from '../analysis/lock-match.ts';
import { versionChange } from '../analysis/version-change.ts';
import { originOf } from '../analysis/visibility.ts';
import { now } from '../clock.ts';
import { type Diagnostic, listNames } from '../diagnostics.ts';
import { PyfreezeError } from '../errors.ts';
import { type KeptVersion, type Lock, type LockedPackage, toTimestamp } from '../lock.ts';
import type { Distribution, Environment } from '../model.ts';
import { HttpClient } from '../remote/http.ts';
import { lockDirectSource } from '../remote/lock/direct-source.ts';
import { lockRelease, recordedFile } from '../remote/lock/release-source.ts';
import { type Listing, type PackageIndex, withIndex } from '../remote/package-index.ts';
import { groupByReason, mapWithProgress, type ProgressListener } from '../remote/tasks.ts';
import { type IndexOptions, namesLocation, resolveNetworkSettings } from '../sources/index-settings/resolve.ts';
import type { MarkerEnvironment } from '../standards/marker-environment.ts';
import { formatVersion } from '../standards/versions.ts';

export interface LockOptions extends IndexOptions, ContentOptions {
  /** The lock that this one replaces, from `readLockFile`. Its unchanged pins keep their files and their dates. */
  readonly earlier?: Lock | undefined;
  /** Choose the files of unchanged pins anew. */
  readonly refresh?: boolean | undefined;
  /** Lock every file of each release, for other platforms too. */
  readonly allFiles?: boolean | undefined;
  /** Count pre-releases as newer releases. */
  readonly pre?: boolean | undefined;
  readonly onProgress?: ProgressListener | undefined;
}

export interface LockResult {
  readonly lock: Lock;
  readonly diagnostics: readonly Diagnostic[];
}

/** A lock of the environment as it is installed. Throws one error that names every package that cannot be locked. */
export async function createLock(environment: Environment, options: LockOptions = {}): Promise<LockResult> {
  const contents = chooseContents(environment, options);
  const releases = contents.packages.filter(({ distribution }) => !originOf(distribution));
  const isAsked = options.allFiles || namesLocation(options);
  if (releases.some(({ distribution }) => isAsked || !recordedFile(distribution))) {
    return withIndex(environment, options, (index) =>
      new Locker(options, index.http, index).lock(environment, contents),
    );
  }
  const http = new HttpClient(resolveNetworkSettings(environment, options), []);
  return new Locker(options, http).lock(environment, contents).finally(() => http.close());
}

/** What became of one package. */
interface Outcome {
  readonly locked?: LockedPackage;
  readonly kept?: KeptVersion | undefined;
  /** Why it cannot be locked. */
  readonly fault?: string;
  /** Why the index could not say whether it has a newer release. */
  readonly failure?: string | undefined;
  readonly warnings?: readonly Diagnostic[];
}

class Locker {
  readonly #options: LockOptions;
  readonly #http: HttpClient;
  readonly #index: PackageIndex | undefined;
  readonly #time = toTimestamp(now());
  readonly #earlier: ReadonlyMap<string, LockedPackage>;
  readonly #earlierKept: ReadonlyMap<string, KeptVersion>;

  constructor(options: LockOptions, http: HttpClient, index?: PackageIndex) {
    this.#options = options;
    this.#http = http;
    this.#index = index;
    this.#earlier = new Map(options.earlier?.packages.map((each) => [each.name, each]));
    this.#earlierKept = new Map(options.earlier?.record.kept.map((each) => [each.name, each]));
  }

  async lock({ markers }: Environment, contents: LockContents): Promise<LockResult> {
    const { allFiles = false, earlier, onProgress, pre } = this.#options;
    const outcomes = await mapWithProgress(contents.packages, onProgress, async ({ distribution, dependencies }) => ({
      label: `${distribution.name} ${distribution.version}`.trim(),
      ...(await this.#lockPackage(distribution, dependencies).catch(asFault)),
    }));
    const grouped = (key: 'fault' | 'failure') =>
      groupByReason(outcomes.flatMap(({ label, [key]: reason }) => (reason ? { name: label, reason } : [])));
    const faults = grouped('fault').map(([reason, names]) => `${names} (${reason})`);
    if (faults.length > 0) {
      throw new PyfreezeError('cannot-lock', `cannot lock ${faults.join(', or ')}; --exclude leaves a package out`);
    }
    const lock: Lock = {
      requiresPython: `==${markers.python_version}.*`,
      environments: allFiles ? [] : [platformMarker(markers)],
      packages: outcomes.flatMap(({ locked }) => locked ?? []),
      record: {
        lockedAt: this.#time,
        auditedAt: earlier?.record.auditedAt,
        prereleasesAllowed: Boolean(pre || this.#index?.settings.preferences.pre),
        allFiles,
        requirements: contents.requirements,
        excluded: contents.excluded,
        kept: outcomes.flatMap(({ kept }) => kept ?? []),
      },
    };
    const unchecked = grouped('failure').map(([reason, names]): Diagnostic => {
      return { code: 'lookup-failed', message: `could not look for newer releases of ${names}: ${reason}` };
    });
    const warnings = outcomes.flatMap((outcome) => outcome.warnings ?? []);
    const notices = this.#index?.diagnostics() ?? [];
    return {
      lock,
      diagnostics: [...contents.diagnostics, ...noteForeignBuilds(contents), ...notices, ...warnings, ...unchecked],
    };
  }

  async #lockPackage(distribution: Distribution, dependencies: LockedPackage['dependencies']): Promise<Outcome> {
    const { name, version } = distribution;
    const earlier = this.#earlier.get(name);
    const warnings: Diagnostic[] = [];
    const warn = (code: Diagnostic['code'], message: string) => void warnings.push({ code, message, package: name });
    const origin = originOf(distribution);
    if (origin?.hadCredentials)
      warn('credentials-removed', `the credentials in the URL of ${name} are not in the lock`);
    const context = { http: this.#http, index: this.#index, allFiles: this.#options.allFiles ?? false, warn };
    const { source, listing } = origin
      ? { source: await lockDirectSource(origin, distribution, this.#http), listing: undefined }
      : await lockRelease(distribution, { ...context, earlier: this.#reusableRelease(distribution) });

    const entry = { name, version, source, dependencies };
    const isCarried = earlier !== undefined && isSamePin(earlier, entry);
    return {
      locked: { ...entry, lockedAt: (isCarried && earlier.lockedAt) || this.#time },
      kept: isCarried && listing ? this.#findNewer(distribution, listing) : undefined,
      failure: listing?.failures.join('; '),
      warnings,
    };
  }

  /** Only from pyfreeze's own lock, made the same way: another tool's holds other files. */
  #reusableRelease({ name, version }: Distribution) {
    const { refresh, earlier, allFiles = false } = this.#options;
    const entry = this.#earlier.get(name);
    const isUsable = !refresh && earlier?.record.allFiles === allFiles && entry?.lockedAt && entry.version === version;
    return isUsable && entry.source.kind === 'release' ? entry.source : undefined;
  }

  /** Where the index was not asked, or did not answer, what the earlier lock knew stands. */
  #findNewer({ name, version }: Distribution, { files, failures }: Listing): KeptVersion | undefined {
    if (!this.#index || failures.length > 0) return this.#earlierKept.get(name);
    const latest = this.#index.latest(name, files);
    const latestVersion = latest ? formatVersion(latest.version) : version;
    return versionChange(version, latestVersion).direction === 'upgrade' ? { name, version, latestVersion } : undefined;
  }
}

function asFault(error: unknown): Outcome {
  if (error instanceof PyfreezeError) return { fault: error.message };
  throw error;
}

function platformMarker(markers: MarkerEnvironment): string {
  return (['sys_platform', 'platform_machine'] as const)
    .filter((variable) => /^[\w.-]+$/.test(markers[variable]))
    .map((variable) => `${variable} == '${markers[variable]}'`)
    .join(' and ');
}

function noteForeignBuilds({ packages }: LockContents): Diagnostic[] {
  const names = packages.filter(({ distribution }) => distribution.owner).map(({ distribution }) => distribution.name);
  const message = `built by conda or the system, but locked to the index's files: ${listNames(names)}`;
  return names.length > 0 ? [{ code: 'not-portable', message }] : [];
}
